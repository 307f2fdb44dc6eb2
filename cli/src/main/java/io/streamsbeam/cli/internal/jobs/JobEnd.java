package io.streamsbeam.cli.internal.jobs;

import io.streamsbeam.cli.internal.jobs.find.ListedJob;
import io.streamsbeam.cli.internal.jobs.show.JobReports;
import io.streamsbeam.cli.internal.progress.JobDisplay;
import io.streamsbeam.cli.internal.shell.ExitStatus;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.store.internal.Failures;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobState;
import java.util.Set;

/** Tells how a job has ended. */
final class JobEnd {
  private JobEnd() {}

  /** Returns the exit status: done only if the job has ended as it was expected to. */
  static int report(JobHandle job, Set<JobState> expected, boolean json, Shell shell) {
    ListedJob end = ListedJob.of(job);
    if (json) {
      shell.out().println(JobReports.json(end));
    }
    JobDisplay.warnOfLateDrops(job, shell);
    if (expected.contains(end.status().state())) {
      shell.err().println(Failures.describe(end.status()));
      return ExitStatus.DONE;
    }
    shell.error(Failures.describe(end.status()));
    return ExitStatus.FAILED;
  }

  static int timedOut(JobHandle job, String message, boolean json, Shell shell) {
    if (json) {
      shell.out().println(JobReports.json(job));
    }
    shell.error(message);
    return ExitStatus.TIMED_OUT;
  }
}
