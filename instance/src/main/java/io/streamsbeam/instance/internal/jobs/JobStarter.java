package io.streamsbeam.instance.internal.jobs;

import com.google.common.util.concurrent.Striped;
import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.instance.internal.auth.Account;
import io.streamsbeam.instance.internal.http.Refusal;
import io.streamsbeam.instance.internal.http.ServerExchange;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.store.internal.JobLauncher;
import io.streamsbeam.store.internal.JobRequest;
import io.streamsbeam.store.internal.Launch;
import io.streamsbeam.translator.context.StartingState;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.eclipse.jetty.http.HttpStatus;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts jobs, each in a process of its own, and at most one for each idempotency key. */
public final class JobStarter {
  private static final Logger LOG = LoggerFactory.getLogger(JobStarter.class);

  private final Jobs jobs;
  private final JobLauncher launcher;
  private final Uploads uploads;
  private final Striped<Lock> keyLocks = Striped.lazyWeakLock(1024);

  /** Submissions share it. Stopping takes it alone, so that no job slips in behind. */
  private final ReadWriteLock gate = new ReentrantReadWriteLock();

  private volatile boolean stopped;

  public JobStarter(Jobs jobs, JobLauncher launcher, Uploads uploads) {
    this.uploads = uploads;
    this.jobs = jobs;
    this.launcher = launcher;
  }

  /** Starts the bundle, or returns the job that an earlier copy of this request started. */
  public Job submit(ServerExchange exchange, Path bundle, JsonObject overlay) throws IOException {
    String key = exchange.header("Idempotency-Key");
    if (key == null) {
      return start(bundle, overlay, null);
    }
    Lock lock = keyLocks.get(key);
    lock.lock();
    try {
      Optional<Job> earlier =
          jobs.list().stream()
              .filter(job -> key.equals(job.folder().labels().get(Job.IDEMPOTENCY_KEY)))
              .findFirst();
      return earlier.isPresent() ? earlier.get() : start(bundle, overlay, key);
    } finally {
      lock.unlock();
    }
  }

  private Job start(Path bundle, JsonObject overlay, @Nullable String key) throws IOException {
    SubmittedConfig config = SubmittedConfig.of(overlay);
    Map<String, String> labels = new HashMap<>();
    labels.put(JobFolder.STARTED_BY, Account.USER_NAME);
    config.group().ifPresent(group -> labels.put(Job.GROUP, group));
    if (key != null) {
      labels.put(Job.IDEMPOTENCY_KEY, key);
    }
    JobRequest request =
        new JobRequest(
            bundle, config.overlay(), config.secrets(), labels, onThisMachine(config.state()));
    gate.readLock().lock();
    try {
      requireStarted();
      Job job = jobs.of(launch(request));
      LOG.info("Started job {}.", job.id());
      keepSecrets(job, config.secrets());
      return job;
    } finally {
      gate.readLock().unlock();
    }
  }

  /** Continues an ended job. The options are those of {@code streams-beam resume}. */
  public void resume(Job job, Map<String, String> options) {
    Launch launch = Launch.toResume(job.folder(), /* attached= */ false, options);
    gate.readLock().lock();
    try {
      requireStarted();
      jobs.exclusively(job, () -> launcher.resume(job.folder(), launch));
      LOG.info("Resumed job {}.", job.id());
      if (job.isOwn()) {
        keepSecrets(job, launch.secrets());
      }
    } finally {
      gate.readLock().unlock();
    }
  }

  private void requireStarted() {
    if (stopped) {
      throw new Refusal(HttpStatus.CONFLICT_409, "The service is stopped. Start it first.");
    }
  }

  /** A client names a savepoint by the id of its upload, never by a path. */
  private @Nullable StartingState onThisMachine(@Nullable StartingState state) throws IOException {
    String id = state == null ? null : state.savepoint();
    if (state == null || id == null) {
      return state;
    }
    return state.at(
        UserPaths.text(
            uploads
                .savepoint(id)
                .orElseThrow(
                    () ->
                        Refusal.badRequest(
                            UserText.quote(id)
                                + " is no savepointId of this instance. Upload the savepoint first."))));
  }

  private JobFolder launch(JobRequest request) {
    try {
      return launcher.start(request);
    } catch (StreamsException e) {
      throw uploads.withSavepointIds(Uploads.withoutPath(e, request.bundle()));
    }
  }

  /** The job is running by now, so a fault here must not make the submission look refused. */
  private static void keepSecrets(Job job, Map<String, String> secrets) {
    try {
      if (!secrets.isEmpty()) {
        job.secretsFile().write(new Job.Secrets(secrets));
      }
    } catch (IOException e) {
      LOG.warn("Job {} cannot be restarted, since its secrets could not be stored.", job.id(), e);
    }
  }

  public boolean isStopped() {
    return stopped;
  }

  /** Starts or stops the service. Stopping cancels the jobs that were submitted to it. */
  public void setStopped(boolean stop) {
    gate.writeLock().lock();
    try {
      stopped = stop;
      if (stop) {
        jobs.list().stream().filter(Job::isOwn).forEach(jobs::cancel);
      }
    } finally {
      gate.writeLock().unlock();
    }
  }
}
