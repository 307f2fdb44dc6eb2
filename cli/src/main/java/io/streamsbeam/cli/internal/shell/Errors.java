package io.streamsbeam.cli.internal.shell;

import io.streamsbeam.base.internal.Redactor;
import io.streamsbeam.base.internal.UserChoice;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Set;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** The one place that turns an exception into a message and an exit status. */
public final class Errors {
  private Errors() {}

  /** Reports a command line that picocli refused. */
  public static int reportUsage(ParameterException problem, Shell shell) {
    CommandSpec command = problem.getCommandLine().getCommandSpec();
    shell.error(
        problem instanceof UnmatchedArgumentException unmatched
            ? unknown(unmatched.getUnmatched().get(0), command)
            : String.valueOf(problem.getMessage()).replaceFirst("^Error: ", ""));
    shell.err().println("See '" + command.qualifiedName() + " --help'.");
    return ExitStatus.BAD_INPUT;
  }

  private static String unknown(String word, CommandSpec command) {
    if (word.startsWith("-")) {
      // The value may be a secret.
      String option = word.replaceFirst("(?s)=.*", "");
      return "Unknown option "
          + option
          + "."
          + UserChoice.suggestion(option, command.optionsMap().keySet());
    }
    Set<String> commands = command.subcommands().keySet();
    return (commands.isEmpty() ? "Unexpected argument " : "Unknown command ")
        + UserText.quote(word)
        + "."
        + UserChoice.suggestion(word, commands);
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
