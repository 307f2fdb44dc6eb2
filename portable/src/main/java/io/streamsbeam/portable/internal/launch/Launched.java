package io.streamsbeam.portable.internal.launch;

import java.util.concurrent.CompletableFuture;

/**
 * A harness that has been started.
 *
 * @param name describes it to the user, at the start of a sentence
 * @param isProcess whether it is ours, so that its end is ever known
 * @param stop ends it by force, and all that it has started
 */
public record Launched(String name, boolean isProcess, CompletableFuture<End> end, Runnable stop) {
  /**
   * How a process has ended.
   *
   * @param status as a shell gives it
   * @param lastWords a sentence with a space before it, or nothing
   */
  public record End(int status, String lastWords) {
    private static final int SIGNALLED = 128;

    /** The rest of a sentence that starts with its name. */
    public String describe() {
      int signal = status - SIGNALLED;
      String how =
          switch (signal) {
            case 9 ->
                "was killed by signal 9 (SIGKILL), as the system kills a process when memory runs out.";
            case 11 -> "crashed with signal 11 (SIGSEGV), which points to a native library.";
            case 6 -> "aborted with signal 6 (SIGABRT).";
            default ->
                signal > 0 && signal <= 64
                    ? "was ended by signal " + signal + "."
                    : "exited with status " + status + ".";
          };
      return how + lastWords;
    }
  }
}
