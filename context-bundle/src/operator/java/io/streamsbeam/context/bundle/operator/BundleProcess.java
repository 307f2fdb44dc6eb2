package io.streamsbeam.context.bundle.operator;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Properties;
import java.util.StringJoiner;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A bundle that runs in a JVM of its own, with a private folder that goes when it is stopped. */
final class BundleProcess {
  private static final long STOP_SECONDS = 30;
  private static final String MIRROR_FILE = "mirror.properties";

  private final Path folder;
  private final Process process;

  private BundleProcess(Path folder, Process process) {
    this.folder = folder;
    this.process = process;
  }

  static BundleProcess start(String java, String bundle, List<String> parameters)
      throws IOException {
    Path folder = Files.createTempDirectory("streams-beam-job");
    try {
      // In a file, since every user of the host can read a command line.
      Path overlay = folder.resolve("overlay.json");
      Files.write(overlay, overlay(parameters).getBytes(StandardCharsets.US_ASCII));
      ProcessBuilder command =
          new ProcessBuilder(java, "-jar", bundle, "--job-config", overlay.toString());
      command.environment().put("STREAMS_BEAM_HOME", folder.resolve("home").toString());
      command.environment().put(HostNames.MIRROR_VARIABLE, folder.resolve(MIRROR_FILE).toString());
      // What the bundle prints goes straight to the console log of the processing element.
      command.redirectOutput(ProcessBuilder.Redirect.INHERIT);
      command.redirectError(ProcessBuilder.Redirect.INHERIT);
      Process process = command.start();
      process.getOutputStream().close();
      return new BundleProcess(folder, process);
    } catch (IOException e) {
      delete(folder);
      throw e;
    }
  }

  private static String overlay(List<String> parameters) {
    StringJoiner given = new StringJoiner(",");
    for (String parameter : parameters) {
      String[] pair = parameter.split("=", 2);
      if (!pair[1].equals(HostNames.UNSET)) {
        given.add("{\"name\":" + quote(pair[0]) + ",\"value\":" + quote(pair[1]) + "}");
      }
    }
    return "{\"jobConfigOverlays\":[{\"jobConfig\":{\"submissionParameters\":[" + given + "]}}]}";
  }

  private static String quote(String text) {
    StringBuilder json = new StringBuilder("\"");
    for (char c : text.toCharArray()) {
      if (c < ' ' || c > '~' || c == '"' || c == '\\') {
        json.append(String.format("\\u%04x", (int) c));
      } else {
        json.append(c);
      }
    }
    return json.append('"').toString();
  }

  boolean awaitExit(long millis) throws InterruptedException {
    return process.waitFor(millis, TimeUnit.MILLISECONDS);
  }

  int exitStatus() {
    return process.exitValue();
  }

  /** What the bundle last published; nothing before its job has started. */
  Properties metrics() {
    try (InputStream in = Files.newInputStream(folder.resolve(MIRROR_FILE))) {
      Properties published = new Properties();
      published.load(in);
      return published;
    } catch (IOException notYetWritten) {
      return new Properties();
    }
  }

  void stop() throws IOException, InterruptedException {
    process.destroy();
    if (!process.waitFor(STOP_SECONDS, TimeUnit.SECONDS)) {
      process.destroyForcibly().waitFor();
    }
    delete(folder);
  }

  private static void delete(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      files.sorted(Comparator.reverseOrder()).map(Path::toFile).forEach(File::delete);
    }
  }
}
