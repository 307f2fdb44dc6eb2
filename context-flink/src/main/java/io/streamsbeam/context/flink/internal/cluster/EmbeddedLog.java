package io.streamsbeam.context.flink.internal.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.base.internal.LogFormat;
import io.streamsbeam.base.internal.LogStream;
import io.streamsbeam.base.internal.Scratch;
import io.streamsbeam.translator.internal.Logging;
import java.io.Closeable;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.StreamHandler;
import java.util.stream.Stream;
import org.apache.commons.io.output.TeeOutputStream;

/** The log of a job on an embedded Flink: what this process logs and prints while it runs. */
public final class EmbeddedLog implements Closeable {
  /** Held here, since the log manager forgets the settings of a logger that nobody holds. */
  private static final List<Logger> FLINK =
      Stream.of(
              "org.apache.flink",
              "org.apache.pekko",
              "org.apache.beam.runners.flink",
              "org.apache.beam.runners.fnexecution",
              "org.apache.beam.sdk.fn",
              "org.apache.beam.vendor.grpc",
              "org.apache.beam.fn")
          .map(Logger::getLogger)
          .toList();

  private final Path file;
  private final PrintStream stdout = System.out;
  private final LogStream stream;
  private final Handler handler;
  private final List<Logger> sources;

  public EmbeddedLog() throws IOException {
    // It is read after the job's end, and so stays until this process exits.
    Scratch scratch = Scratch.create();
    file = scratch.file("job.log");
    stream = new LogStream(new FileOutputStream(file.toFile()), scratch.path());
    PrintStream out = new PrintStream(stream, true, UTF_8);
    handler =
        new StreamHandler(out, new LogFormat()) {
          @Override
          public synchronized void publish(LogRecord record) {
            super.publish(record);
            flush();
          }
        };
    handler.setLevel(Level.ALL);
    handler.setFilter(Logging::shows);
    sources =
        Stream.concat(
                Stream.of(Logger.getLogger("")),
                FLINK.stream().filter(logger -> !logger.getUseParentHandlers()))
            .toList();
    sources.forEach(logger -> logger.addHandler(handler));
    System.setOut(new PrintStream(new TeeOutputStream(stdout, out), true, UTF_8));
  }

  /**
   * Flink warns at every start and prints a stack trace for every failed task, which only a user
   * who asked for tracing wants to see.
   */
  public static void keepFlinkOffTheConsole(boolean traced) {
    FLINK.forEach(logger -> logger.setUseParentHandlers(traced));
  }

  public long copy(long position, OutputStream out) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return in.skip(position) + in.transferTo(out);
    }
  }

  @Override
  public void close() {
    System.setOut(stdout);
    sources.forEach(logger -> logger.removeHandler(handler));
    stream.noteLoss();
    handler.close();
  }
}
