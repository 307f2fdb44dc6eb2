package io.streamsbeam.context.distributed;

import static io.streamsbeam.context.standin.Answer.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.context.standin.Submissions;
import io.streamsbeam.sdk.StreamsException.Kind;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A Streams installation whose programs are scripts that check and record their arguments. */
class StreamsToolsTest extends StandInFixture {
  private static final String PLACE = "--domain-id east --instance-id prod --User ann";

  private Path install;

  @BeforeEach
  void installStandIns() throws IOException {
    install = Files.createDirectories(folder.resolve("IBM Streams/bin")).getParent();
    variables.put("PATH", System.getenv("PATH"));
    variables.put("JAVA_HOME", "/another/java");
    variables.put("STREAMS_INSTALL", install.toString());
    variables.put("STREAMS_DOMAIN_ID", "east");
    variables.put("STREAMS_INSTANCE_ID", "prod");
    options.remove("restUrl");
    server.withInstance(",'domain':'$/domain'").on("GET /domain", json("{'id':'east'}"));
    program(
        "spl-make-toolkit",
        """
        [ "$1 $2 $#" = "--make-operator -i 3" ]
        [ -z "${JAVA_HOME-}" ]
        [ -f "$3/info.xml" ]
        touch "$3/toolkit.xml"
        """);
    program(
        "sc",
        """
        [ -z "${JAVA_HOME-}" ]
        ls toolkit.xml streamsbeam/Main.spl impl/lib/operator.jar
        mkdir output
        { printf 'compiled '; cat etc/job.sab; } > output/streamsbeam.Main.sab
        """);
    program(
        "streamtool",
        """
        cd "$STREAMS_INSTALL"
        case $1 in
          geturl) echo %s/streams/rest/resources ;;
          submitjob) echo 7 > "$9"; cp "${11}" overlay.json; cp "${12}" submitted.sab ;;
          canceljob) touch cancelled ;;
          lsjobs)
            echo 'Instance: prod'
            echo '  Id State   Healthy User Date                     Name     Group'
            [ -f cancelled ] || echo '   7 Running yes     ann  2026-01-02T03:04:05-0100 my words default'
        esac
        """
            .formatted(server.url()));
  }

  private void program(String name, String script) throws IOException {
    Path file = install.resolve("bin").resolve(name);
    Files.writeString(
        file,
        "#!/bin/sh\nset -eu\necho " + name + " \"$*\" >> \"$STREAMS_INSTALL/calls\"\n" + script);
    assertThat(file.toFile().setExecutable(true)).isTrue();
  }

  /** The recorded calls, with temporary files by their names alone. */
  private List<String> calls() throws IOException {
    return Files.readAllLines(install.resolve("calls")).stream()
        .map(call -> call.replaceAll("\\S*/streams-beam-scratch-\\d+/\\d+/", ""))
        .toList();
  }

  @Test
  void ourBundleIsCompiledSubmittedAndCancelledWithTheTools() throws IOException {
    Path bundle = Submissions.ourBundle(folder);

    JobHandle job = submit(bundle);
    job.cancel();

    assertThat(calls())
        .containsExactly(
            "streamtool geturl --api --domain-id east",
            "spl-make-toolkit --make-operator -i StreamsBeamJob",
            "sc --rebuild-toolkits --optimized-code-generation -M streamsbeam::Main -t "
                + install.resolve("toolkits"),
            "streamtool submitjob "
                + PLACE
                + " --outfile job-id --jobConfig overlay.json"
                + " StreamsBeamJob/output/streamsbeam.Main.sab",
            "streamtool canceljob " + PLACE + " 7");
    assertThat(install.resolve("submitted.sab")).hasSize("compiled ".length() + Files.size(bundle));
    assertThat(install.resolve("overlay.json")).content().contains("channelIsolation", "a=b,c");
    assertThat(job.connection()).containsEntry("restUrl", server.url() + "/streams/rest/resources");
    assertThat(server.lines()).allMatch(line -> line.startsWith("GET "));
  }

  @Test
  void withoutAPasswordStreamtoolAloneSubmitsListsAndCancels() throws IOException {
    options.remove("userPassword");
    Path bundle = Submissions.foreignBundle(folder);

    JobHandle job = submit(bundle);

    assertThat(install.resolve("submitted.sab")).hasSameBinaryContentAs(bundle);
    assertThat(job("7").status())
        .isEqualTo(
            new JobStatus(
                "7",
                "my words",
                "DISTRIBUTED",
                JobState.RUNNING,
                Instant.parse("2026-01-02T04:04:05Z"),
                null,
                null));
    assertThatThrownBy(job::metrics).hasMessageContaining("Give --userPassword");
    job.cancel();
    assertThat(job.status().state()).isEqualTo(JobState.CANCELLED);
    assertThat(calls()).allMatch(call -> call.startsWith("streamtool ") && call.contains(PLACE));
    assertThat(server.requests()).isEmpty();
  }

  @Test
  void aJobThatSomeoneElseCancelsEnds() throws IOException {
    options.remove("userPassword");
    JobHandle job = job("7");
    Files.createFile(install.resolve("cancelled"));
    timing.pause(Duration.ofMinutes(1));

    assertThat(job.status().state()).isEqualTo(JobState.CANCELLED);
    assertThat(context.find("7", parsed())).isEmpty();
  }

  @Test
  void aListingInAnotherFormDoesNotEndAJobOrKeepItFromBeingCancelled() throws IOException {
    options.remove("userPassword");
    program("streamtool", "echo 'Instanz: prod'");
    JobHandle job = job("7");
    timing.pause(Duration.ofMinutes(1));

    assertThat(job.status().state()).isEqualTo(JobState.RUNNING);
    job.cancel();
    assertThat(calls()).endsWith("streamtool canceljob " + PLACE + " 7");
    assertThatThrownBy(() -> context.jobs(parsed())).hasMessageContaining("no table");
  }

  @Test
  void aFailingToolIsShownWithItsOutputButNotThePassword() throws IOException {
    program("sc", "echo 'CDISP0053E no such operator' >&2; exit 1");
    assertThatThrownBy(() -> submit(Submissions.ourBundle(folder)))
        .hasFieldOrPropertyWithValue("kind", Kind.FAILED)
        .hasMessage("sc ended with status 1.\n  CDISP0053E no such operator");

    program("streamtool", "echo 'CDISC5400E s3cret is wrong'; exit 2");
    assertThatThrownBy(() -> context.jobs(parsed()))
        .hasFieldOrPropertyWithValue("kind", Kind.SERVICE)
        .hasMessage("streamtool geturl ended with status 2.\n  CDISC5400E *** is wrong");
  }

  @Test
  void aFolderWithoutTheToolsIsNamed() {
    variables.put("STREAMS_INSTALL", folder.toString());

    assertThatThrownBy(() -> context.jobs(parsed()))
        .hasFieldOrPropertyWithValue("kind", Kind.INPUT)
        .hasMessageContainingAll(folder.toString(), "no bin/streamtool");
  }
}
