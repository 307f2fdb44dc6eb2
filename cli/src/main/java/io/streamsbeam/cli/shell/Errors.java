package io.streamsbeam.cli.shell;

import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.translator.internal.trace.Redactor;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** The one place that turns an exception into a message and an exit status. */
public final class Errors {
  private Errors() {}

  /** Reports a command line that picocli refused. */
  public static int reportUsage(ParameterException problem, Shell shell) {
    shell.error(String.valueOf(problem.getMessage()).replaceFirst("^Error: ", ""));
    List<String> similar =
        problem instanceof UnmatchedArgumentException unmatched
            ? unmatched.getSuggestions()
            : List.of();
    String guess = similar.isEmpty() ? "" : "Did you mean '" + similar.get(0) + "'? ";
    String command = problem.getCommandLine().getCommandSpec().qualifiedName();
    shell.err().println(guess + "See '" + command + " --help'.");
    return ExitStatus.BAD_INPUT;
  }

  /** Reports what a command threw. */
  public static int report(Throwable problem, Shell shell, boolean verbose) {
    if (problem instanceof InterruptedException) {
      return ExitStatus.INTERRUPTED;
    }
    int status = ExitStatus.FAILED;
    if (problem instanceof StreamsException known) {
      shell.error(Redactor.clean(String.valueOf(known.getMessage())));
      status = ExitStatus.of(known.kind());
    } else {
      shell.error(
          Redactor.clean(problem.toString())
              + (verbose ? "" : "\nRun again with --verbose for the stack trace."));
    }
    if (verbose) {
      StringWriter trace = new StringWriter();
      problem.printStackTrace(new PrintWriter(trace));
      shell.err().print(Redactor.clean(trace.toString()));
    }
    return status;
  }
}
