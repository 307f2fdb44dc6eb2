package io.streamsbeam.translator.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.base.kit.Zips;
import io.streamsbeam.bundle.internal.BundleFile;
import io.streamsbeam.bundle.internal.OptionInternals;
import io.streamsbeam.bundle.internal.Overlay;
import io.streamsbeam.bundle.internal.Parameter;
import io.streamsbeam.plan.internal.Step;
import io.streamsbeam.sdk.Secret;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.StreamsPipelineOptions;
import io.streamsbeam.sdk.internal.ContextChoice;
import io.streamsbeam.translator.context.Submission;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.options.Default;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.options.ValueProvider;
import org.apache.beam.sdk.transforms.Impulse;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Writes one bundle, and opens it with what users give. */
class BundleTest {
  private static final String MANIFEST = "META-INF/streams-beam/manifest.json";

  @TempDir static Path folder;
  private static Path bundle;
  private static Options built;

  public enum Mode {
    FAST,
    EXACT
  }

  public interface Options extends PipelineOptions {
    ValueProvider<String> getText();

    void setText(ValueProvider<String> value);

    @Default.Integer(3)
    ValueProvider<Integer> getCount();

    void setCount(ValueProvider<Integer> value);

    ValueProvider<List<Mode>> getModes();

    void setModes(ValueProvider<List<Mode>> value);

    ValueProvider<String> getFixed();

    void setFixed(ValueProvider<String> value);

    @Secret(variable = "APP_TOKEN")
    String getToken();

    void setToken(String value);
  }

  @BeforeAll
  static void writeBundle() throws IOException {
    Path toolkit = folder.resolve("toolkit");
    for (String jar :
        List.of(
            "lib/com.ibm.streams.beam.translation.jar",
            "lib/com.ibm.streams.beam.sdk.jar",
            "impl/lib/beam.jar")) {
      Zips.write(toolkit.resolve(jar), Map.of("Runtime.class", jar));
    }
    Path app = Zips.write(folder.resolve("my app.jar"), Map.of("Main.class", "main"));
    Path data = Files.writeString(folder.resolve("data"), "staged text");
    built =
        PipelineOptionsFactory.fromArgs(
                "--runner=StreamsRunner",
                "--fixed=yes",
                "--token=token-text",
                "--userPassword=password-text",
                "--serviceName=of-the-app",
                "--traceRuntime=INFO,Beam=ERROR",
                "--beamToolkitDir=" + toolkit,
                "--filesToStage={\"" + data + "\":\"in/é\"}")
            .as(Options.class);
    Pipeline pipeline = Pipeline.create(built);
    pipeline.apply("Start", Impulse.create());
    bundle = folder.resolve("app.sab");
    new PipelineSubmission(
            pipeline, built, Map.of(), new PipelineSubmission.Flags(List.of(app), false, null))
        .writeBundle(bundle);
    Files.delete(app);
    Files.delete(data);
  }

  private static Submission open(Path file, Overlay overlay, String... words) {
    List<String> options = Arrays.stream(words).filter(word -> word.startsWith("--")).toList();
    List<String> parameters = Arrays.stream(words).filter(word -> !word.startsWith("--")).toList();
    return BundleSubmission.open(
        file,
        new BundleRequest(
            Parameter.assignments(parameters),
            overlay,
            options,
            false,
            Map.of("APP_TOKEN", "from-variable")));
  }

  @Test
  void holdsTheJobItsJarsAndItsFilesButNoSecret() throws IOException {
    Submission submission = open(bundle, null);

    assertThat(submission.jobName()).isEqualTo(built.getJobName());
    assertThat(submission.program().bounded()).isTrue();
    assertThat(JobRuntime.graphOf(submission.program()).plan().steps())
        .extracting(Step::name)
        .containsExactly("Start");
    assertThat(Zips.read(submission.program().jars().get(0))).containsOnlyKeys("Main.class");
    assertThat(submission.program().files().get("in/é")).hasContent("staged text");
    assertThat(Files.readString(bundle, StandardCharsets.ISO_8859_1))
        .contains("of-the-app")
        .doesNotContain("token-text", "password-text");
    assertThat(submission.program().jobOptions().as(Options.class).getToken())
        .isEqualTo("from-variable");
    assertThat(ContextChoice.of(submission.options(), Map.of())).isEqualTo("LOCAL");
  }

  @Test
  void unsetProvidersBecomeTypedParameters() {
    assertThat(BundleFile.open(bundle).manifest().parameters())
        .extracting(Parameter::name)
        .containsExactly("count", "modes", "text");

    OptionInternals.provideValuesFrom(
        open(bundle, null, "text= a=b,c", "modes=exact, FAST", "--count= 7")
            .program()
            .jobOptions());
    assertThat(built.getText().get()).isEqualTo(" a=b,c");
    assertThat(built.getModes().get()).containsExactly(Mode.EXACT, Mode.FAST);
    assertThat(built.getCount().get()).isEqualTo(7);

    OptionInternals.provideValuesFrom(open(bundle, null).program().jobOptions());
    assertThat(built.getText().get()).isNull();
    assertThat(built.getCount().get()).isEqualTo(3);
  }

  @Test
  void theOverlayCarriesEverythingButSecretsToAnotherProcess() {
    Overlay given =
        Overlay.parse(
            """
            {"jobConfigOverlays":[{"jobConfig":{"jobName":"night","tracing":"debug",
              "submissionParameters":[{"name":"text","value":"weak"},{"name":"count","value":"1"}]}}]}
            """);
    String overlay =
        open(
                bundle,
                given,
                "text=strong",
                "--token=typed-token",
                "--checkpointMillis=500",
                "--restUrl=http://h")
            .overlay();

    assertThat(overlay).doesNotContain("typed-token", "restUrl");
    Submission again = open(bundle, Overlay.parse(overlay));
    StreamsPipelineOptions options = again.program().jobOptions().as(StreamsPipelineOptions.class);
    assertThat(again.parameters()).isEqualTo(Map.of("text", "strong", "count", "1"));
    assertThat(options.getJobName()).isEqualTo("night");
    assertThat(options.getCheckpointMillis()).isEqualTo(500);
    assertThat(options.getTraceRuntime()).isEqualTo("DEBUG,Beam=ERROR");
    assertThat(again.overlay()).isEqualTo(overlay);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "txt=1|Did you mean text? Its parameters: count, modes, text.",
        "fixed=no|fixed when it was built",
        "text|Write -P name=value",
        "count=many|count cannot be 'many'",
        "modes=slow|Choose from FAST, EXACT",
        "--parallelWidths=2|--parallelWidths was fixed",
        "--fixed=no|--fixed was fixed",
        "--checkpointMilis=5|Did you mean --checkpointMillis?",
        "--checkpointMillis=soon|'--checkpointMillis=soon'",
        "--bundleSize=0|--bundleSize cannot be 0"
      })
  void refusesABadRequest(String word, String message) {
    assertThatThrownBy(() -> open(bundle, null, word))
        .isInstanceOf(StreamsException.class)
        .hasMessageContaining(message);
  }

  @Test
  void noticesAChangeToAnyEntry() throws IOException {
    for (String name : Zips.read(bundle).keySet()) {
      assertRefused(entries -> entries.compute(name, (key, text) -> text.substring(1) + "x"), "'");
      assertRefused(
          entries -> entries.remove(name),
          name.equals(MANIFEST) ? "not a streams-beam bundle" : "is missing");
    }
    assertRefused(entries -> entries.put("Extra.class", ""), "'Extra.class' was added");
    assertRefused(
        entries -> entries.compute(MANIFEST, (key, text) -> text.replace("true", "false")),
        "manifest was altered");
    assertRefused(
        entries -> IntStream.range(0, 10_000).forEach(i -> entries.put("f" + i, "")),
        "limit of 10000");
  }

  private static void assertRefused(Consumer<Map<String, String>> change, String message)
      throws IOException {
    Map<String, String> entries = Zips.read(bundle);
    change.accept(entries);
    Path changed = Zips.write(folder.resolve("changed.sab"), entries);
    assertThatThrownBy(() -> open(changed, null))
        .isInstanceOf(StreamsException.class)
        .hasMessageContainingAll("changed.sab", message);
  }

  @Test
  void noticesATruncatedFile() throws IOException {
    byte[] whole = Files.readAllBytes(bundle);
    Path cut = Files.write(folder.resolve("cut.sab"), Arrays.copyOf(whole, whole.length - 30));
    assertThatThrownBy(() -> open(cut, null)).hasMessageContaining("cut short");
  }

  @Test
  void aBundleOfIbmsCompilerKeepsItsParametersButCannotRunHere() throws IOException {
    Submission foreign =
        open(
            Zips.write(folder.resolve("ns.Main.sab"), Map.of("bundleInfo.xml", "")), null, "any=1");

    assertThat(foreign.jobName()).isEqualTo("ns.Main");
    assertThat(Overlay.parse(foreign.overlay()).parameters()).isEqualTo(Map.of("any", "1"));
    assertThatThrownBy(foreign::program).hasMessageContaining("--contextType=DISTRIBUTED");
  }
}
