package io.streamsbeam.context.distributed.internal.tools;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.base.internal.Notices;
import io.streamsbeam.base.internal.Scratch;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.context.bundle.internal.SplApplication;
import io.streamsbeam.context.distributed.internal.Shipment;
import io.streamsbeam.context.distributed.internal.StreamsTransport;
import io.streamsbeam.http.internal.ServerText;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The folder that {@code STREAMS_INSTALL} names. */
public final class StreamsInstall {
  private static final Logger LOG = LoggerFactory.getLogger(StreamsInstall.class);

  private final Path folder;
  private final Map<String, String> environment;
  private final StreamsTransport transport;

  public StreamsInstall(
      String folder, Map<String, String> environment, StreamsTransport transport) {
    this.folder = UserPaths.parse(folder, "STREAMS_INSTALL");
    this.environment = environment;
    this.transport = transport;
  }

  /** Compiles the SPL application that hosts the job, and returns the bundle that sc made. */
  public Path compile(Shipment shipment) {
    Path toolkit = shipment.toolkit();
    Notices.print("Compiling the job with sc");
    compiler(toolkit, "spl-make-toolkit", "--make-operator", "-i", toolkit.toString());
    compiler(
        toolkit,
        "sc",
        "--rebuild-toolkits",
        "--optimized-code-generation",
        "-M",
        SplApplication.MAIN_COMPOSITE,
        "-t",
        folder.resolve("toolkits").toString());
    Path bundle =
        toolkit
            .resolve("output")
            .resolve(SplApplication.MAIN_COMPOSITE.replace("::", ".") + ".sab");
    if (!Files.isRegularFile(bundle)) {
      throw StreamsException.service(
          "sc reported success but wrote no " + bundle.getFileName() + ". Check STREAMS_INSTALL.");
    }
    return bundle;
  }

  private void compiler(Path toolkit, String program, String... arguments) {
    ProcessBuilder command = command(program, List.of(arguments)).directory(toolkit.toFile());
    // The compiler must use the Java of Streams, which is the one on its hosts.
    command.environment().remove("JAVA_HOME");
    run(command, program, transport.longLimit(), StreamsException.Kind.FAILED);
  }

  /** What streamtool prints on its standard output. The first argument is its command. */
  List<String> streamtool(List<String> arguments) {
    return run(
        command("streamtool", arguments),
        "streamtool " + arguments.get(0),
        transport.slowLimit(),
        StreamsException.Kind.SERVICE);
  }

  private ProcessBuilder command(String program, List<String> arguments) {
    Path file = folder.resolve("bin").resolve(program);
    if (!Files.isExecutable(file)) {
      throw StreamsException.input(
          "STREAMS_INSTALL is %s, which has no bin/%s. Set it to a Streams installation, or unset it."
              .formatted(UserText.quote(folder), program));
    }
    List<String> words = new ArrayList<>(List.of(file.toString()));
    words.addAll(arguments);
    ProcessBuilder command = new ProcessBuilder(words);
    command.environment().clear();
    command.environment().putAll(environment);
    return command;
  }

  private List<String> run(
      ProcessBuilder command, String name, Duration limit, StreamsException.Kind onFailure) {
    LOG.debug("Running {}", command.command());
    try (Scratch scratch = Scratch.create()) {
      Path out = scratch.file("out");
      Path err = scratch.file("err");
      Process process = command.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
      try {
        // A program that asks for a password gets no answer, rather than waiting for one.
        process.getOutputStream().close();
        if (!process.waitFor(limit.toMillis(), TimeUnit.MILLISECONDS)) {
          throw new StreamsException(
              StreamsException.Kind.TIMEOUT,
              "%s did not end within %d s and was stopped. Check Streams, or raise --restTimeoutSeconds."
                  .formatted(name, limit.toSeconds()),
              null);
        }
      } finally {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        process.destroyForcibly();
      }
      if (process.exitValue() != 0) {
        List<String> output = new ArrayList<>(lines(out));
        output.addAll(lines(err));
        String message = name + " ended with status " + process.exitValue() + ".";
        throw new StreamsException(onFailure, message + ServerText.tail(output), null);
      }
      return lines(out);
    } catch (IOException e) {
      throw StreamsException.service("Cannot run " + name + ": " + UserPaths.reason(e) + ".", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw StreamsException.service("Interrupted while " + name + " ran.", e);
    }
  }

  private static List<String> lines(Path file) throws IOException {
    return new String(Files.readAllBytes(file), UTF_8).lines().toList();
  }
}
