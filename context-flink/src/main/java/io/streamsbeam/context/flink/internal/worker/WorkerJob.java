package io.streamsbeam.context.flink.internal.worker;

import io.streamsbeam.context.flink.internal.metrics.StepNames;
import io.streamsbeam.sdk.internal.TraceLevels;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.beam.sdk.fn.JvmInitializers;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.flink.api.common.JobID;
import org.apache.flink.runtime.execution.Environment;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A job on one task manager, from its first task there until Flink unloads its classes. */
public final class WorkerJob {
  private static final Logger LOG = LoggerFactory.getLogger(WorkerJob.class);
  private static final Map<JobID, WorkerJob> JOBS = new ConcurrentHashMap<>();

  private final Set<Environment> tasks = Collections.newSetFromMap(new WeakHashMap<>());
  private final WorkerSetup setup;
  private final @Nullable Harnesses harnesses;
  private @Nullable RaisedLevels levels;

  private WorkerJob(Environment first) {
    String id = first.getJobID().toString();
    setup = WorkerSetup.of(first);
    PipelineOptions options = setup.options().get();
    // The submitting process has been prepared already.
    if (setup.embeddedJars() == null) {
      mark(startMark(id));
      levels =
          LogSystem.ofThisProcess()
              .map(system -> new RaisedLevels(TraceLevels.runtime(options), system))
              .orElse(null);
      if (setup.harness() == null) {
        JvmInitializers.runOnStartup();
      }
      if (!setup.portable()) {
        JvmInitializers.runBeforeProcessing(options);
      }
    }
    harnesses =
        !setup.portable()
            ? null
            : Harnesses.install(
                id,
                setup.harness(),
                options,
                Objects.requireNonNullElseGet(setup.embeddedJars(), WorkerJob::loadedJars),
                this::failTasks);
  }

  /** The line after which a task manager's log and standard output belong to the job. */
  public static String startMark(String jobId) {
    return "Job " + jobId + " starts on this task manager.";
  }

  /** The line after which they no longer do. */
  public static String endMark(String jobId) {
    return "Job " + jobId + " has left this task manager.";
  }

  private static void mark(String line) {
    System.out.println(line);
    LOG.info("{}", line);
  }

  static WorkerJob of(Environment task) {
    return JOBS.computeIfAbsent(
        task.getJobID(),
        id -> {
          WorkerJob job = new WorkerJob(task);
          task.getUserCodeClassLoader()
              .registerReleaseHookIfAbsent(WorkerJob.class.getName(), () -> job.end(id));
          return job;
        });
  }

  /** The task manager's copies of the jars that came with the job. */
  private static List<String> loadedJars() {
    if (!(WorkerJob.class.getClassLoader() instanceof URLClassLoader loader)) {
      throw new IllegalStateException("Remove streams-beam's jars from Flink's own lib folder.");
    }
    List<String> jars = new ArrayList<>();
    for (URL jar : loader.getURLs()) {
      try {
        jars.add(Path.of(jar.toURI()).toString());
      } catch (URISyntaxException e) {
        throw new IllegalStateException(e);
      }
    }
    return jars;
  }

  StepNames stepNames() {
    return setup.stepNames();
  }

  synchronized void add(Environment task) {
    tasks.add(task);
  }

  private void failTasks(Throwable cause) {
    List<Environment> all;
    synchronized (this) {
      all = List.copyOf(tasks);
    }
    all.forEach(task -> task.failExternally(cause));
  }

  private void end(JobID id) {
    JOBS.remove(id);
    if (harnesses != null) {
      harnesses.close();
    }
    if (levels != null) {
      levels.close();
    }
    if (setup.embeddedJars() == null) {
      mark(endMark(id.toString()));
    }
  }
}
