package io.streamsbeam.store.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobMetric;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.context.MetricValue;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RemoteFoldersTest {
  private static final JobMetrics METRICS =
      new JobMetrics(List.of(new JobMetric("s", "n", "c", new MetricValue.Counter(5), null)));

  @TempDir Path home;

  @Test
  void aJobOnAServerIsRememberedWithTheWayThere() throws IOException {
    new RemoteFolders(home).remember(new OtherJob(false));

    RemoteFolder job = remembered();
    assertThat(job.connection()).containsExactly(Map.entry("restUrl", "https://127.0.0.1:1"));
    assertThat(job.status()).isEqualTo(new OtherJob(false).status());
    assertThat(job.embedded()).isFalse();
  }

  @Test
  void aJobInsideThisProcessIsSeenAndCancelledThroughItsFolder() throws Exception {
    new RemoteFolders(home).remember(new OtherJob(true));
    RemoteFolder job = remembered();
    assertThat(job.status().state()).isEqualTo(JobState.RUNNING);

    job.cancel();

    assertThat(job.await(Duration.ofMinutes(1)).state()).isEqualTo(JobState.CANCELLED);
    assertThat(job.metrics()).isEqualTo(METRICS);
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    job.copyLog(0, log);
    assertThat(log.toString(UTF_8)).isEqualTo("!");
  }

  @Test
  void whoeverAsksForADrainGetsTheContextsAnswer() throws Exception {
    OtherJob other = new OtherJob(true);
    new RemoteFolders(home).remember(other);
    RemoteFolder job = remembered();

    assertThatThrownBy(job::drain).hasMessageContaining("cannot drain");
    assertThat(job.status().state()).isEqualTo(JobState.RUNNING);

    other.drains = true;
    job.drain();
    assertThat(job.await(Duration.ofMinutes(1)).state()).isEqualTo(JobState.DONE);
  }

  private RemoteFolder remembered() {
    List<RemoteFolder> jobs =
        new RemoteFolders(home)
            .list(
                problem -> {
                  throw problem;
                });
    assertThat(jobs).hasSize(1);
    return jobs.get(0);
  }

  private static final class OtherJob implements JobHandle {
    private final boolean attached;
    private volatile JobState state = JobState.RUNNING;
    private volatile boolean drains;

    OtherJob(boolean attached) {
      this.attached = attached;
    }

    @Override
    public String id() {
      return "a/../7";
    }

    @Override
    public JobStatus status() {
      return new JobStatus(id(), "other", "OTHER", state, Instant.EPOCH, null, null);
    }

    @Override
    public JobMetrics metrics() {
      return METRICS;
    }

    @Override
    public long copyLog(long position, OutputStream out) throws IOException {
      if (position == 0) {
        out.write('!');
      }
      return 1;
    }

    @Override
    public void cancel() {
      state = JobState.CANCELLED;
    }

    @Override
    public void drain() {
      if (!drains) {
        JobHandle.super.drain();
      }
      state = JobState.DONE;
    }

    @Override
    public Map<String, String> connection() {
      return Map.of("restUrl", "https://127.0.0.1:1");
    }

    @Override
    public boolean attached() {
      return attached;
    }
  }
}
