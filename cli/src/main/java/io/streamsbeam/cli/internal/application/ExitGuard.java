package io.streamsbeam.cli.internal.application;

import io.streamsbeam.cli.internal.shell.Errors;
import io.streamsbeam.cli.internal.shell.ExitStatus;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.store.internal.ExitCause;
import io.streamsbeam.translator.context.JobHandle;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import picocli.CommandLine.Model.CommandSpec;

/**
 * Lets a command finish its report when the JVM is told to exit under it, by a signal or by the
 * application's {@code System.exit}.
 */
public final class ExitGuard {
  /** Longer than a context takes to stop a job, even one with a stuck step. */
  private static final int STOP_SECONDS = 60;

  private final Shell shell;
  private final CommandSpec command;
  private final CompletableFuture<Integer> status = new CompletableFuture<>();
  private volatile List<JobHandle> jobs = List.of();
  private volatile Runnable onApplicationExit = () -> {};

  public ExitGuard(Shell shell, CommandSpec command) {
    this.shell = shell;
    this.command = command;
  }

  /** Names the jobs that a signal concerns. The list may still grow. */
  public void watch(List<JobHandle> jobs) {
    this.jobs = jobs;
  }

  void onApplicationExit(Runnable action) {
    onApplicationExit = action;
  }

  /** Runs the command's work, reports what it throws, and returns the exit status. */
  public int run(Callable<Integer> work) {
    Runtime.getRuntime().addShutdownHook(new Thread(this::shuttingDown, "exit guard"));
    int result = ExitStatus.FAILED;
    try {
      result = work.call();
    } catch (Exception e) {
      result = Errors.report(e, shell, command.root().findOption("--verbose").getValue());
    } finally {
      shell.out().flush();
      status.complete(result);
    }
    return result;
  }

  private void shuttingDown() {
    if (status.isDone()) {
      return;
    }
    ExitCause cause = ExitCause.current();
    if (cause == ExitCause.INTERRUPT || cause == ExitCause.TERMINATE) {
      signalled(cause);
      return;
    }
    onApplicationExit.run();
    int result = status.join();
    // The status that the application gave stands only if all went well.
    if (result != ExitStatus.DONE || ExitCause.current() != cause) {
      Runtime.getRuntime().halt(ExitCause.current() == cause ? result : ExitStatus.INTERRUPTED);
    }
  }

  private void signalled(ExitCause cause) {
    shell.statusLine().clear();
    for (JobHandle job : jobs) {
      if (!job.attached()) {
        shell
            .err()
            .printf("Job %1$s goes on. To stop it: streams-beam cancel --job %1$s%n", job.id());
      } else if (cause == ExitCause.INTERRUPT) {
        job.cancel();
      } else {
        job.suspend();
      }
    }
    if (jobs.stream().anyMatch(JobHandle::attached)) {
      onApplicationExit.run();
      status.completeOnTimeout(ExitStatus.INTERRUPTED, STOP_SECONDS, TimeUnit.SECONDS).join();
    }
  }
}
