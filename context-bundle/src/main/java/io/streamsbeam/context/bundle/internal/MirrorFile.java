package io.streamsbeam.context.bundle.internal;

import io.streamsbeam.base.internal.AtomicFile;
import io.streamsbeam.context.bundle.operator.HostNames;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobStatus;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import org.slf4j.LoggerFactory;

/** The bundle's side of the operator: keeps the job's state and metrics in a file for it. */
public final class MirrorFile {
  private static final Duration PERIOD = Duration.ofMillis(500);
  private static final Duration LAST_WRITE = Duration.ofSeconds(20);

  private final JobHandle job;
  private final Path file;

  private MirrorFile(JobHandle job, Path file) {
    this.job = job;
    this.file = file;
  }

  /** Follows the job to its end, if the operator started this process. */
  public static void keepIfHosted(JobHandle job, Map<String, String> environment) {
    String file = environment.get(HostNames.MIRROR_VARIABLE);
    if (file == null) {
      return;
    }
    Thread thread = new Thread(new MirrorFile(job, Path.of(file))::follow, "streams-beam-mirror");
    thread.setDaemon(true);
    thread.start();
    Runtime.getRuntime().addShutdownHook(new Thread(() -> awaitLastWrite(thread)));
  }

  private static void awaitLastWrite(Thread writer) {
    try {
      writer.join(LAST_WRITE.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void follow() {
    Optional<ProcessHandle> host = ProcessHandle.current().parent();
    try {
      JobStatus status = job.status();
      write(status);
      while (!status.state().isTerminal()) {
        // A host that was killed could not stop us, and nobody else knows of this process.
        if (!ProcessHandle.current().parent().equals(host)) {
          job.cancel();
        }
        status = job.await(PERIOD);
        write(status);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void write(JobStatus status) {
    Properties metrics = new Properties();
    for (StreamsMetric metric : MirroredJob.encode(status, job.metrics())) {
      String kind = metric.counter() ? "COUNTER" : "GAUGE";
      metrics.setProperty(metric.name(), kind + " " + metric.value() + " " + metric.description());
    }
    try {
      ByteArrayOutputStream text = new ByteArrayOutputStream();
      metrics.store(text, null);
      AtomicFile.writeTextUnsynced(file, text.toString(StandardCharsets.US_ASCII));
    } catch (IOException | RuntimeException e) {
      LoggerFactory.getLogger(MirrorFile.class).warn("Cannot publish metrics: {}", e.toString());
    }
  }
}
