package io.streamsbeam.cli.internal.jobs.find;

import static io.streamsbeam.base.internal.UserText.quote;

import io.streamsbeam.base.internal.UserChoice;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.translator.context.JobStatus;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.function.Function;

/** What the value of {@code --job} means. */
final class JobNames {
  private static final int MOST_SHOWN = 20;

  private JobNames() {}

  /**
   * The job with this id, or else the one active job of this name, or else the newest of it.
   * Several are refused, and listed.
   */
  static <T> Optional<T> pick(String wanted, List<T> jobs, Function<T, JobStatus> status) {
    List<T> byId = jobs.stream().filter(job -> status.apply(job).id().equals(wanted)).toList();
    List<T> matches = byId.isEmpty() ? named(wanted, jobs, status) : byId;
    if (matches.size() <= 1) {
      return matches.stream().findFirst();
    }
    StringBuilder message =
        new StringBuilder(quote(wanted) + " is ambiguous: it matches " + matches.size() + " jobs. ")
            .append(
                byId.isEmpty()
                    ? "Give one's id:"
                    : "Add the options that select its context, such as --restUrl:");
    int hidden = Math.max(0, matches.size() - MOST_SHOWN);
    if (hidden > 0) {
      message.append("\n  (" + hidden + " older ones)");
    }
    for (T match : matches.subList(hidden, matches.size())) {
      JobStatus job = status.apply(match);
      message.append(
          "\n  %s  %s  %s  submitted %s"
              .formatted(
                  job.id(),
                  job.context(),
                  job.state(),
                  job.submitted().truncatedTo(ChronoUnit.SECONDS)));
    }
    throw StreamsException.input(message.toString());
  }

  private static <T> List<T> named(String name, List<T> jobs, Function<T, JobStatus> status) {
    List<T> all = jobs.stream().filter(job -> status.apply(job).name().equals(name)).toList();
    List<T> active = all.stream().filter(job -> !status.apply(job).state().isTerminal()).toList();
    return active.isEmpty()
        ? all.stream()
            .reduce(
                BinaryOperator.maxBy(Comparator.comparing(job -> status.apply(job).submitted())))
            .stream()
            .toList()
        : active;
  }

  static StreamsException unknown(String wanted, List<JobStatus> jobs) {
    List<String> names = jobs.stream().map(JobStatus::name).distinct().toList();
    return StreamsException.input(
        "No job has the id or name %s.%s 'streams-beam jobs' lists them."
            .formatted(quote(wanted), UserChoice.suggestion(wanted, names)));
  }
}
