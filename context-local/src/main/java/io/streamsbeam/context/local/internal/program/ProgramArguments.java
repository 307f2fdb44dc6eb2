package io.streamsbeam.context.local.internal.program;

import static io.streamsbeam.base.internal.UserText.quote;

import io.streamsbeam.base.internal.TypedArguments;
import io.streamsbeam.base.internal.UserChoice;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.bundle.internal.Overlay;
import io.streamsbeam.bundle.internal.Parameter;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.translator.internal.BundleRequest;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What follows {@code java -jar app.sab}. It is read by hand, so that no bundle needs to carry a
 * command-line library.
 */
record ProgramArguments(
    List<String> parameters, @Nullable String jobConfig, List<String> options, boolean help) {
  private static final String JOB_CONFIG = "--job-config";
  private static final String CONTEXT = "--contextType=";
  private static final String SYNOPSIS =
      "java -jar BUNDLE [-P NAME=VALUE]... [--job-config FILE] [--option=value...]";

  static ProgramArguments parse(List<String> arguments) {
    List<String> parameters = new ArrayList<>();
    List<String> options = new ArrayList<>();
    String jobConfig = null;
    boolean help = false;
    for (Iterator<String> rest = arguments.iterator(); rest.hasNext(); ) {
      String argument = TypedArguments.restore(rest.next());
      if (argument.equals("--help") || argument.equals("-h")) {
        help = true;
      } else if (argument.startsWith("-P")) {
        parameters.add(valueOf("-P", argument, rest));
      } else if (argument.equals(JOB_CONFIG) || argument.startsWith(JOB_CONFIG + "=")) {
        jobConfig = valueOf(JOB_CONFIG, argument, rest);
      } else if (argument.startsWith(CONTEXT)) {
        requireLocal(argument.substring(CONTEXT.length()));
      } else if (argument.startsWith("--")) {
        options.add(argument);
      } else {
        throw StreamsException.input(
            "Unexpected argument " + quote(argument) + ". Usage: " + SYNOPSIS);
      }
    }
    return new ProgramArguments(parameters, jobConfig, options, help);
  }

  private static String valueOf(String flag, String argument, Iterator<String> rest) {
    if (!argument.equals(flag)) {
      return argument.substring(flag.length()).replaceFirst("^=", "");
    }
    if (!rest.hasNext()) {
      throw StreamsException.input(flag + " needs a value. Usage: " + SYNOPSIS);
    }
    return TypedArguments.restore(rest.next());
  }

  private static void requireLocal(String context) {
    if (UserChoice.find(context, List.of(JobFolder.CONTEXT)).isEmpty()) {
      throw StreamsException.input(
          "java -jar runs a bundle on this machine. For the context "
              + quote(context)
              + ", use: streams-beam submit BUNDLE --contextType=...");
    }
  }

  BundleRequest request(Map<String, String> environment) {
    Overlay overlay =
        jobConfig == null ? null : Overlay.read(UserPaths.existingFile(jobConfig, JOB_CONFIG));
    return new BundleRequest(
        Parameter.assignments(parameters), overlay, options, /* detached= */ false, environment);
  }

  static String usage(List<Parameter> parameters) {
    StringBuilder text = new StringBuilder("Usage: " + SYNOPSIS + "\n");
    text.append("Runs the bundle's Beam pipeline to its end, on this machine.\n\n");
    text.append(parameters.isEmpty() ? "It has no parameters.\n" : "Parameters:\n");
    for (Parameter parameter : parameters) {
      text.append(("  " + parameter.name() + "  " + parameter.description()).stripTrailing());
      text.append('\n');
    }
    return text.toString();
  }
}
