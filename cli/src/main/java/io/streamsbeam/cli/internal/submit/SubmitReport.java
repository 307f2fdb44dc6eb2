package io.streamsbeam.cli.internal.submit;

import io.streamsbeam.cli.internal.application.Faults;
import io.streamsbeam.cli.internal.jobs.show.JobReports;
import io.streamsbeam.cli.internal.progress.JobDisplay;
import io.streamsbeam.cli.internal.shell.ExitStatus;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.staging.internal.MissingParts;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;

/** Tells the user about the jobs of one {@code submit}, and derives its exit status from them. */
final class SubmitReport {
  /** How long the command stays with a job. */
  enum Stay {
    /** To its end if it needs this process, and otherwise not at all. */
    AS_NEEDED,
    UNTIL_RUNNING,
    UNTIL_ENDED
  }

  private final Shell shell;
  private final Stay stay;
  private final boolean json;
  private final List<JobHandle> jobs = new ArrayList<>();

  /** The jobs that were followed, with the state in which they were left. */
  private final Map<JobHandle, JobState> outcomes = new HashMap<>();

  SubmitReport(Shell shell, Stay stay, boolean json) {
    this.shell = shell;
    this.stay = stay;
    this.json = json;
  }

  /** Stays with a new job as long as the user asked, or until the caller gives up. */
  void accompany(JobHandle job, BooleanSupplier givesUp) throws InterruptedException {
    jobs.add(job);
    JobStatus status = job.status();
    shell.err().printf("Submitted job %s (%s) to %s.%n", job.id(), status.name(), status.context());
    if (stay == Stay.UNTIL_ENDED
        || job.attached()
        || (stay == Stay.UNTIL_RUNNING && failsToStart(job, status))) {
      follow(job, givesUp);
    }
  }

  /** Before the next job: lets go of those that can no longer change the result. */
  void forgetSettled(Predicate<JobHandle> cancelledByMain) {
    if (stay == Stay.UNTIL_RUNNING) {
      return;
    }
    boolean failedBefore = false;
    for (JobHandle job : List.copyOf(jobs)) {
      JobState outcome = outcomes.get(job);
      if (outcome != null && (failedBefore || !wentWrong(job, cancelledByMain))) {
        jobs.remove(job);
        outcomes.remove(job);
      }
      failedBefore |= outcome == JobState.FAILED;
    }
  }

  /** A job that fails once it has run is for {@code wait} to report, however soon that is. */
  private static boolean failsToStart(JobHandle job, JobStatus first) throws InterruptedException {
    JobStatus status = first;
    while (status.state() == JobState.STARTING) {
      status = job.await(Duration.ofMillis(200));
    }
    return first.state() == JobState.STARTING && status.state() == JobState.FAILED;
  }

  /** Prints the result once {@code main} is done, and returns the exit status. */
  int conclude(Predicate<JobHandle> cancelledByMain, Faults faults) throws InterruptedException {
    for (JobHandle job : jobs) {
      if (stay == Stay.UNTIL_RUNNING && !json) {
        shell.out().println(job.id());
      } else if (stay == Stay.AS_NEEDED
          && !outcomes.containsKey(job)
          && job.status().state().isTerminal()) {
        follow(job, () -> false);
      }
    }
    Optional<JobHandle> wrong =
        jobs.stream().filter(job -> wentWrong(job, cancelledByMain)).findFirst();
    wrong
        .map(job -> job.status().failure())
        .filter(
            failure -> MissingParts.remedy(failure.message() + "\n" + failure.trace()).isEmpty())
        .flatMap(failure -> faults.classProblem(failure.message() + "\n" + failure.trace()))
        .ifPresent(shell.err()::println);
    if (json) {
      shell.out().println(JobReports.json(wrong.orElse(jobs.get(jobs.size() - 1))));
    }
    return wrong.isPresent() ? ExitStatus.FAILED : ExitStatus.DONE;
  }

  /** Prints the result of the BUNDLE context, whose job is a file. */
  int bundled(JobHandle bundle) {
    if (json) {
      shell.out().println(JobReports.json(bundle));
    } else if (stay == Stay.UNTIL_RUNNING) {
      shell.out().println(bundle.id());
    }
    return ExitStatus.DONE;
  }

  private void follow(JobHandle job, BooleanSupplier givesUp) throws InterruptedException {
    outcomes.put(job, new JobDisplay(shell).follow(job, givesUp));
  }

  private boolean wentWrong(JobHandle job, Predicate<JobHandle> cancelledByMain) {
    JobState outcome = outcomes.get(job);
    return outcome == JobState.FAILED
        || (outcome == JobState.CANCELLED && !cancelledByMain.test(job));
  }
}
