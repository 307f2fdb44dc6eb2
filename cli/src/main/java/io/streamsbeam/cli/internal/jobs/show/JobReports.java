package io.streamsbeam.cli.internal.jobs.show;

import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.cli.internal.jobs.find.ListedJob;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.internal.Diagnosable;
import io.streamsbeam.translator.internal.JobHealth;
import io.streamsbeam.translator.internal.JobJson;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;

/** Jobs as JSON and as a table. */
public final class JobReports {
  private JobReports() {}

  public static JsonObject json(JobHandle job) {
    return json(ListedJob.of(job));
  }

  public static JsonObject json(ListedJob job) {
    JsonObject json = JobJson.toJson(job.status());
    json.addProperty("state", job.state());
    JobFolder folder = job.folder();
    if (folder != null) {
      OptionalLong pid = folder.pid();
      json.addProperty("pid", pid.isPresent() ? pid.getAsLong() : null);
      json.addProperty("attempt", folder.attempt());
      json.addProperty("resumable", folder.resumable());
      json.addProperty("folder", UserPaths.text(folder.path()));
    }
    return json;
  }

  /** Empty for a job on another engine, or on an instance of the first release. */
  public static Optional<JobHealth> health(JobHandle job) {
    try {
      return job instanceof Diagnosable own ? Optional.of(own.health()) : Optional.empty();
    } catch (StreamsException e) {
      if (job instanceof JobFolder || e.kind() != StreamsException.Kind.INPUT) {
        throw e;
      }
      return Optional.empty();
    }
  }

  public static String table(List<ListedJob> jobs, Instant now, ZoneId zone) {
    DateTimeFormatter time =
        DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm:ss", Locale.ROOT).withZone(zone);
    Table table = new Table("ID", "NAME", "STATE", "CONTEXT", "SUBMITTED", "DURATION");
    for (ListedJob job : jobs) {
      JobStatus status = job.status();
      Instant end = status.state().isTerminal() || !job.current() ? status.ended() : now;
      table.add(
          status.id(),
          status.name(),
          job.state(),
          status.context(),
          time.format(status.submitted()),
          end == null ? "-" : Durations.text(Duration.between(status.submitted(), end)));
    }
    return table.toString();
  }
}
