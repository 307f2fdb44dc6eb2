package io.streamsbeam.context.distributed;

import static io.streamsbeam.context.standin.Answer.json;
import static io.streamsbeam.context.standin.Answer.text;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.streamsbeam.context.standin.Answer;
import io.streamsbeam.context.standin.Submissions;
import io.streamsbeam.translator.context.JobFailure;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobMetric;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.context.MetricValue.Counter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Instant;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A job on IBM Streams, as the documented resources show it. */
class StreamsJobTest extends StandInFixture {
  private static final String JOB = "GET " + JOBS + "/7";
  private static final String WORDS =
      "{'name':'app::words@Count','metricKind':'counter','value':9}";

  @BeforeEach
  void serveAHostedJob() {
    server.withInstance("").on(JOB, resource("healthy"));
    server.on("GET /ops", json("{'operators':[{'name':'StreamsBeamHost','metrics':'$/m'}]}"));
    server.on("GET /pes", json("{'pes':[{'id':'1','status':'starting'}]}"));
    mirror(1, WORDS);
  }

  private static Answer resource(String health) {
    return json(
        "{'id':'7','name':'words','status':'running','health':'%s','submitTime':1000,"
                .formatted(health)
            + "'operators':'$/ops','pes':'$/pes','applicationLogTrace':'$/log'}");
  }

  private void mirror(int state, String others) {
    String gauge = "{'name':'streamsBeam.state','metricKind':'gauge','value':" + state + "}";
    server.on("GET /m?name=streamsBeam.state", json("{'metrics':[" + gauge + "]}"));
    server.on("GET /m", json("{'metrics':[" + gauge + "," + others + "]}"));
  }

  @Test
  void theFinalStateAndItsCauseComeFromTheOperatorsMetrics() {
    JobHandle job = job("7");
    assertThat(job.status().state()).isEqualTo(JobState.RUNNING);

    mirror(
        3,
        "{'name':'streamsBeam.failure.message','value':1,'description':'boom'},"
            + "{'name':'streamsBeam.failure.step','value':1,'description':'Parse'},"
            + "{'name':'streamsBeam.ended','value':2000}");

    assertThat(job.status())
        .isEqualTo(
            new JobStatus(
                "7",
                "words",
                "DISTRIBUTED",
                JobState.FAILED,
                Instant.ofEpochSecond(1),
                Instant.ofEpochSecond(2),
                new JobFailure("Parse", "boom", "", null)));
  }

  @Test
  void anUnhealthyJobHasFailedOnlyOnceItsProcessingElementHasStopped() {
    server.on(JOB, resource("unhealthy"));
    mirror(0, WORDS);
    JobHandle job = job("7");
    assertThat(job.status().state()).isEqualTo(JobState.STARTING);

    server.on("GET /pes", json("{'pes':[{'id':'1','status':'stopped','statusReason':'crash'}]}"));

    assertThat(job.status().failure().message()).contains("stopped (crash)");
  }

  @Test
  void aCancelledJobKeepsItsLastMetrics() {
    JobHandle job = job("7");
    server.on("DELETE " + JOBS + "/7", text(204, ""));

    job.cancel();
    server.on(JOB, text(404, ""));
    job.cancel();

    assertThat(server.request("DELETE").header("Authorization")).isEqualTo(BASIC);
    assertThat(job.status().state()).isEqualTo(JobState.CANCELLED);
    assertThat(job.metrics().metrics())
        .containsExactly(new JobMetric("Count", "app", "words", new Counter(9), null));
  }

  @Test
  void cancellingAFinishedJobFreesStreamsAndLeavesItDone() {
    mirror(2, WORDS);
    JobHandle job = job("7");

    job.cancel();
    server.on(JOB, text(404, ""));

    assertThat(server.requests("DELETE " + JOBS + "/7")).hasSize(1);
    assertThat(job.status().state()).isEqualTo(JobState.DONE);
  }

  @Test
  void aNewJobThatIsNotListedYetIsStarting() {
    server.on(UPLOAD, json("{'bundleId':'b'}")).on("POST " + JOBS, json(201, "{'id':'7'}"));
    server.on(JOB, text(404, ""), resource("healthy"));
    JobHandle job = submit(Submissions.foreignBundle(folder));

    assertThat(job.status().state()).isEqualTo(JobState.STARTING);
    assertThat(job.status().state()).isEqualTo(JobState.RUNNING);
  }

  @Test
  void theOperatorsOfAnyOtherApplicationAreItsSteps() {
    server.on(
        "GET /ops", json("{'operators':[{'name':'Op','metrics':'$/m','inputPorts':'$/in'}]}"));
    server.on("GET /in", json("{'inputPorts':[{'metrics':'$/p'},{'metrics':'$/p'}]}"));
    server.on(
        "GET /p",
        json("{'metrics':[{'name':'nTuplesProcessed','metricKind':'counter','value':4}]}"));
    server.on(
        "GET /m",
        json(
            "{'metrics':[{'name':'App::bad','metricKind':'counter','value':2},"
                + "{'name':'nFiles','metricKind':'counter','metricType':'custom','value':1}]}"));
    JobHandle job = job("7");

    assertThat(job.status().state()).isEqualTo(JobState.RUNNING);
    assertThat(job.metrics().metrics())
        .extracting(JobMetric::step, JobMetric::qualifiedName, JobMetric::attempted)
        .containsExactly(
            tuple("Op", "App::bad", new Counter(2)),
            tuple("Op", "spl::nFiles", new Counter(1)),
            tuple("Op", "com.ibm.streams.beam::nTuplesProcessed", new Counter(8)));
  }

  @Test
  void theLogIsTheConsoleOutputInTheArchive() throws IOException {
    server.on(
        "GET /log",
        tarGz("pe.1.out", "trace\n", "pe.1.stdouterr", "one\n"),
        tarGz("pe.1.out", "more trace\n", "pe.1.stdouterr", "one\ntwo\n"),
        tarGz("a.log", "a\n", "b.log", "b\n"),
        text(200, "<html>"));
    JobHandle job = job("7");

    assertThat(log(job, 0)).containsExactly(4L, "one\n");
    assertThat(log(job, 4)).containsExactly(8L, "two\n");
    assertThat(log(job, 1)).containsExactly(4L, "\nb\n");
    assertThatThrownBy(() -> log(job, 0)).hasMessageContaining("no whole tar.gz");
    assertThat(server.requests("GET /log"))
        .allMatch(request -> request.header("Accept").equals("application/x-compressed"));
  }

  private static Answer tarGz(String... namesAndTexts) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (TarArchiveOutputStream tar = new TarArchiveOutputStream(new GZIPOutputStream(bytes))) {
      for (int i = 0; i < namesAndTexts.length; i += 2) {
        TarArchiveEntry entry = new TarArchiveEntry("app-7/" + namesAndTexts[i]);
        entry.setSize(namesAndTexts[i + 1].length());
        tar.putArchiveEntry(entry);
        tar.write(namesAndTexts[i + 1].getBytes(UTF_8));
        tar.closeArchiveEntry();
      }
    }
    return Answer.bytes(200, bytes.toByteArray());
  }
}
