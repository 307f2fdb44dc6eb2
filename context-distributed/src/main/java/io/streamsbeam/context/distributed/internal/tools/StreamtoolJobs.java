package io.streamsbeam.context.distributed.internal.tools;

import io.streamsbeam.context.distributed.internal.tools.Streamtool.Row;
import io.streamsbeam.http.internal.Timing;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import java.io.OutputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Jobs as far as streamtool alone knows them, for a user who gave no password for the REST API.
 * They run until they are cancelled, and show no metrics and no log.
 */
public record StreamtoolJobs(
    Streamtool tool, String context, Map<String, String> connection, Timing timing) {
  /** Each run of streamtool starts a JVM, so what it said is believed for a while. */
  private static final Duration FRESH = Duration.ofSeconds(5);

  public List<JobHandle> list() {
    return tool
        .jobs()
        .orElseThrow(
            () ->
                StreamsException.service(
                    "streamtool lsjobs printed no table that can be read. Give --userPassword, so"
                        + " that the REST API is asked."))
        .stream()
        .<JobHandle>map(Job::new)
        .toList();
  }

  public Optional<JobHandle> find(String id) {
    return id.matches("\\d+") ? look(running(id, id)).map(Job::new) : Optional.empty();
  }

  /** The handle of a job that was submitted just now. */
  public JobHandle submitted(String id, String name) {
    return new Job(running(id, name));
  }

  private Row running(String id, String name) {
    return new Row(id, name, JobState.RUNNING, timing.now());
  }

  /** The job's row now. A table that cannot be read does not show that the job has gone. */
  private Optional<Row> look(Row before) {
    return tool.jobs().orElse(List.of(before)).stream()
        .filter(row -> row.id().equals(before.id()))
        .findFirst();
  }

  private final class Job implements JobHandle {
    private Row row;
    private Instant read = timing.now();

    Job(Row row) {
      this.row = row;
    }

    @Override
    public synchronized String id() {
      return row.id();
    }

    @Override
    public synchronized JobStatus status() {
      if (!row.state().isTerminal() && timing.now().isAfter(read.plus(FRESH))) {
        row = look(row).orElse(row.cancelled());
        read = timing.now();
      }
      return new JobStatus(row.id(), row.name(), context, row.state(), row.submitted(), null, null);
    }

    @Override
    public JobMetrics metrics() {
      throw needsPassword("Metrics come");
    }

    @Override
    public long copyLog(long position, OutputStream out) {
      throw needsPassword("The log comes");
    }

    @Override
    public synchronized void cancel() {
      if (!status().state().isTerminal()) {
        tool.cancel(row.id());
        row = row.cancelled();
      }
    }

    @Override
    public Map<String, String> connection() {
      return connection;
    }
  }

  private static StreamsException needsPassword(String subject) {
    return StreamsException.input(subject + " from the Streams REST API. Give --userPassword.");
  }
}
