package io.streamsbeam.context.distributed.internal;

import io.streamsbeam.translator.context.JobHandle;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * The jobs of an instance, as one context reaches them.
 *
 * @param context the name of that context
 * @param connection the options that lead here again, without secrets
 * @param canceller cancels the job of an id, in that context's way
 */
public record RemoteJobs(
    StreamsInstance instance,
    String context,
    Map<String, String> connection,
    Consumer<String> canceller) {

  /** Oldest first. */
  public List<JobHandle> list() {
    return instance.jobs().stream()
        .sorted(Comparator.comparing(job -> job.number("submitTime").orElse(0L)))
        .map(this::seen)
        .toList();
  }

  public Optional<JobHandle> find(String id) {
    // Job ids are numbers. Anything else is a name, and could be the path of another resource.
    return id.matches("\\d+") ? instance.job(id).map(this::seen) : Optional.empty();
  }

  /** The handle of a job that was submitted just now. */
  public JobHandle submitted(String id, String name) {
    return handle(id, name);
  }

  private JobHandle seen(Reply job) {
    String id = job.require("id");
    RemoteJob handle = handle(id, job.text("name").orElse(id));
    handle.startFrom(job);
    return handle;
  }

  private RemoteJob handle(String id, String name) {
    return instance.runsBundles()
        ? new InstanceJob(this, id, name)
        : new StreamsJob(this, id, name);
  }
}
