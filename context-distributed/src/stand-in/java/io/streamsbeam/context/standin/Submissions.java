package io.streamsbeam.context.standin;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.bundle.internal.BundleFile;
import io.streamsbeam.sdk.Secret;
import io.streamsbeam.sdk.StreamsPipelineOptions;
import io.streamsbeam.translator.StreamsRunner;
import io.streamsbeam.translator.context.Submission;
import io.streamsbeam.translator.internal.BundleRequest;
import io.streamsbeam.translator.internal.BundleSubmission;
import io.streamsbeam.translator.internal.PipelineSubmission;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.options.ValueProvider;
import org.apache.beam.sdk.transforms.Impulse;

/** Bundles of both kinds, and their submission as the job "words" with the parameter "input". */
public final class Submissions {
  /** The options of the application in our bundle. */
  public interface Options extends StreamsPipelineOptions {
    ValueProvider<String> getInput();

    void setInput(ValueProvider<String> input);

    @Secret
    String getApiToken();

    void setApiToken(String token);
  }

  private static byte[] ourBundle;

  private Submissions() {}

  public static PipelineOptions options(Map<String, String> options) {
    return PipelineOptionsFactory.fromArgs(arguments(options).toArray(String[]::new)).create();
  }

  public static Submission of(Path bundle, Map<String, String> options) {
    List<String> arguments = arguments(options);
    arguments.add("--jobName=words");
    return BundleSubmission.open(
        bundle, new BundleRequest(Map.of("input", "a=b,c"), null, arguments, false, Map.of()));
  }

  private static List<String> arguments(Map<String, String> options) {
    List<String> arguments = new ArrayList<>();
    options.forEach((name, value) -> arguments.add("--" + name + "=" + value));
    return arguments;
  }

  /** A bundle of streams-beam. Its toolkit has no classes, so it is small and cannot run. */
  public static synchronized Path ourBundle(Path folder) {
    Path file = folder.resolve("our.sab");
    try {
      if (ourBundle == null) {
        Options options = PipelineOptionsFactory.as(Options.class);
        options.setRunner(StreamsRunner.class);
        zip(folder.resolve("toolkit/lib/com.ibm.streams.beam.translation.jar"), "empty");
        zip(folder.resolve("toolkit/lib/com.ibm.streams.beam.sdk.jar"), "empty");
        zip(folder.resolve("toolkit/impl/lib/beam.jar"), "empty");
        options.setBeamToolkitDir(folder.resolve("toolkit").toString());

        Pipeline pipeline = Pipeline.create(options);
        pipeline.apply(Impulse.create());
        var flags =
            new PipelineSubmission.Flags(
                List.of(zip(folder.resolve("app.jar"), "empty")), false, null);
        new PipelineSubmission(pipeline, options, Map.of(), flags).writeBundle(file);
        ourBundle = Files.readAllBytes(file);
      }
      return Files.write(file, ourBundle);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A file that passes for one that sc made. */
  public static Path foreignBundle(Path folder) {
    return zip(folder.resolve("foreign.sab"), "bundleInfo.xml");
  }

  private static Path zip(Path file, String entry) {
    try {
      Files.createDirectories(file.getParent());
      try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(file))) {
        zip.putNextEntry(new ZipEntry(entry));
      }
      return file;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static void assertIsBuildArchiveOf(Request upload, Path bundle) throws IOException {
    Map<String, byte[]> entries = new HashMap<>();
    try (ZipInputStream zip = new ZipInputStream(new ByteArrayInputStream(upload.body()))) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        entries.put(entry.getName(), zip.readAllBytes());
      }
    }
    assertThat(upload.header("Content-Type")).isEqualTo("application/zip");
    assertThat(entries).containsKeys("Makefile", "manifest_tk.txt", "main_composite.txt");
    assertThat(bundle).hasBinaryContent(entries.get(BundleFile.IN_BUILD_ARCHIVE));
  }
}
