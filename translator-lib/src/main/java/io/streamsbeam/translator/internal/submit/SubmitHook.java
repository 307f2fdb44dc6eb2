package io.streamsbeam.translator.internal.submit;

import io.streamsbeam.translator.context.JobHandle;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * How the tool observes and steers the runner that an application's {@code main} calls. Methods run
 * on the application's thread, and may block it for good.
 */
public interface SubmitHook {
  static void install(SubmitHook hook) {
    InstalledHook.hook = hook;
  }

  /** The tool's hook, or one with the defaults of a plain {@code java} command. */
  static SubmitHook current() {
    return InstalledHook.hook;
  }

  /** Whether jobs must outlive this process. */
  default boolean detached() {
    return false;
  }

  /** The jars to stage before those of {@code jarsToStage}. If none, the class path is staged. */
  default List<Path> applicationJars() {
    return List.of();
  }

  /** A context that overrides the options. */
  default Optional<String> context() {
    return Optional.empty();
  }

  /** Tells the user something, whatever the log level. */
  default void notice(String line) {
    System.err.println(line);
  }

  /** The options have been checked, and the context is about to get the job. */
  default void submitting(JobSubmission submission) {}

  default void submitted(JobSubmission submission, JobHandle job) {}

  /** The application is about to wait for the job. */
  default void waiting(JobHandle job) {}

  /** The application keeps asking about a job that is detached, or that is only a bundle. */
  default void pollsInVain(JobHandle job) {}

  /** The application is about to cancel the job. */
  default void cancelling(JobHandle job) {}
}
