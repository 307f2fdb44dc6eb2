package io.streamsbeam.translator.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.base.internal.Redactor;
import io.streamsbeam.base.kit.Zips;
import io.streamsbeam.bundle.internal.OptionValues;
import io.streamsbeam.bundle.internal.Secrets;
import io.streamsbeam.sdk.StreamsPipelineOptions;
import io.streamsbeam.translator.StreamsRunner;
import io.streamsbeam.translator.context.Submission;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.standin.ConnectorOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.transforms.Impulse;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.util.construction.PipelineTranslation;
import org.apache.beam.sdk.values.TypeDescriptors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BundleSecretsTest {
  private static final String HADOOP =
      "--hdfsConfiguration=[{\"fs.defaultFS\":\"s3a://data\",\"fs.s3a.secret.key\":\"hadoop-hush\"}]";
  private static final String AWS =
      "--awsCredentialsProvider={\"@type\":\"Static\",\"secretAccessKey\":\"amazon-hush\"}";

  @TempDir Path folder;

  public interface Options extends ConnectorOptions {
    String getDbPassword();

    void setDbPassword(String value);

    String getKeyspace();

    void setKeyspace(String value);

    String getUrl();

    void setUrl(String value);
  }

  private static Options options(String... arguments) {
    Options options = PipelineOptionsFactory.fromArgs(arguments).as(Options.class);
    options.setRunner(StreamsRunner.class);
    return options;
  }

  private Path bundle(Options options) throws IOException {
    Path toolkit = folder.resolve("toolkit");
    Zips.write(toolkit.resolve("lib/com.ibm.streams.beam.translation.jar"), Map.of("A.class", ""));
    Zips.write(toolkit.resolve("lib/com.ibm.streams.beam.sdk.jar"), Map.of("B.class", ""));
    Zips.write(toolkit.resolve("impl/lib/beam.jar"), Map.of("C.class", ""));
    options.as(StreamsPipelineOptions.class).setBeamToolkitDir(toolkit.toString());
    Pipeline pipeline = Pipeline.create(options);
    pipeline.apply(Impulse.create());
    Path app = Zips.write(folder.resolve("app.jar"), Map.of("Main.class", ""));
    Path bundle = folder.resolve("app.sab");
    new PipelineSubmission(
            pipeline, options, Map.of(), new PipelineSubmission.Flags(List.of(app), false, null))
        .writeBundle(bundle);
    return bundle;
  }

  private static Submission open(Path bundle, String... arguments) {
    return BundleSubmission.open(
        bundle, new BundleRequest(Map.of(), null, List.of(arguments), false, Map.of()));
  }

  @Test
  void aConnectorsSecretsStayOutAndAreGivenAtSubmission() throws IOException {
    Path bundle = bundle(options(HADOOP, AWS, "--sasToken=azure-hush"));

    assertThat(Files.readString(bundle, StandardCharsets.ISO_8859_1)).doesNotContain("-hush");
    assertThat(open(bundle).program().jobOptions().as(Options.class).getHdfsConfiguration())
        .containsExactly(Map.of("fs.defaultFS", "s3a://data"));
    Submission given = open(bundle, HADOOP, AWS, "--sasToken=other-hush");
    Options job = given.program().jobOptions().as(Options.class);
    assertThat(job.getHdfsConfiguration().get(0)).containsEntry("fs.s3a.secret.key", "hadoop-hush");
    assertThat(job.getAwsCredentialsProvider()).containsEntry("secretAccessKey", "amazon-hush");
    assertThat(job.getSasToken()).isEqualTo("other-hush");
    assertThat(given.overlay()).doesNotContain("-hush");
    assertThat(Redactor.clean("hadoop-hush at s3a://data")).isEqualTo("*** at s3a://data");
  }

  @Test
  void aProviderWithoutASecretStays() throws IOException {
    Path bundle =
        bundle(options("--awsCredentialsProvider={\"@type\":\"Profile\",\"profileName\":\"a\"}"));

    assertThat(open(bundle).program().jobOptions().as(Options.class).getAwsCredentialsProvider())
        .containsEntry("profileName", "a");
  }

  @Test
  void anUnmarkedOptionIsSuspectForItsNameOrItsValue() {
    Options options =
        options(
            "--dbPassword=x",
            "--keyspace=x",
            "--url=jdbc:postgresql://db/a?password=x",
            "--jvmOptions=-Dapi.token=x");

    assertThat(Secrets.NONE.suspectsIn(OptionValues.of(options)))
        .containsExactly("dbPassword", "jvmOptions", "url");
  }

  @Test
  void aSecretIsFoundInAStepThoughBeamCompressesIt() {
    Pipeline pipeline = Pipeline.create(options());
    String captured = "abcd".repeat(8);
    pipeline
        .apply(Impulse.create())
        .apply(MapElements.into(TypeDescriptors.strings()).via(bytes -> captured));

    assertThat(PipelineText.of(PipelineTranslation.toProto(pipeline))).contains(captured);
  }
}
