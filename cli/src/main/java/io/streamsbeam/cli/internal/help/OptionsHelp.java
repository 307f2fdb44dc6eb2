package io.streamsbeam.cli.internal.help;

import io.streamsbeam.base.internal.UserChoice;
import io.streamsbeam.sdk.StreamsPipelineOptions;
import java.io.PrintStream;
import java.lang.reflect.Method;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.apache.beam.sdk.options.Description;
import org.apache.beam.sdk.options.Hidden;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgGroupSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Help on pipeline options, taken from the interfaces that declare them. */
public final class OptionsHelp {
  /** Beam's way to ask for the options of one interface. */
  private static final String HELP_ON = "--help=";

  private static final List<String> COMMON =
      List.of(
          "parallelWidths",
          "jobName",
          "jarsToStage",
          "filesToStage",
          "checkpointMillis",
          "jvmOptions",
          "traceRuntime",
          "contextType");

  private OptionsHelp() {}

  /** Answers {@code --help=NAME} if it is among the arguments, and tells whether it was. */
  public static boolean answer(List<String> arguments, PrintStream out) {
    String request = arguments.stream().filter(a -> a.startsWith(HELP_ON)).findFirst().orElse(null);
    if (request == null) {
      return false;
    }
    Map<String, Class<? extends PipelineOptions>> known = new TreeMap<>();
    for (Class<? extends PipelineOptions> type : PipelineOptionsFactory.getRegisteredOptions()) {
      known.put(type.getSimpleName(), type);
    }
    String simpleName = request.substring(HELP_ON.length()).replaceFirst(".*\\.", "");
    String name = UserChoice.parse(simpleName, known.keySet(), "--help");
    PipelineOptionsFactory.printHelp(out, Objects.requireNonNull(known.get(name)));
    return true;
  }

  /**
   * Adds the pipeline options to the commands that run an application. This is for help, completion
   * and manual pages only: in a real run the options are Beam's to parse.
   */
  public static void document(CommandSpec root) {
    for (CommandLine command : root.subcommands().values()) {
      if (Set.of("submit", "bundle").contains(command.getCommandName())) {
        Map<String, OptionSpec> options = pipelineOptions();
        List<OptionSpec> common = COMMON.stream().map(options::remove).toList();
        command.getCommandSpec().addArgGroup(group("Common pipeline options", 1, common));
        command
            .getCommandSpec()
            .addArgGroup(group("Further pipeline options", 2, options.values()));
      }
    }
  }

  private static Map<String, OptionSpec> pipelineOptions() {
    Map<String, OptionSpec> options = new TreeMap<>();
    options.put("jobName", option("jobName", String.class, "The job's name."));
    for (Method getter : StreamsPipelineOptions.class.getMethods()) {
      Description description = getter.getAnnotation(Description.class);
      if (description != null
          && !getter.isAnnotationPresent(Hidden.class)
          && getter.getDeclaringClass().getName().startsWith("io.streamsbeam.")) {
        String property = getter.getName().replaceFirst("^(get|is)", "");
        String name = property.substring(0, 1).toLowerCase(Locale.ROOT) + property.substring(1);
        options.put(name, option(name, getter.getReturnType(), description.value()));
      }
    }
    return options;
  }

  private static ArgGroupSpec group(String heading, int order, Collection<OptionSpec> options) {
    ArgGroupSpec.Builder group =
        ArgGroupSpec.builder().validate(false).order(order).heading("%n" + heading + ":%n");
    options.forEach(group::addArg);
    return group.build();
  }

  private static OptionSpec option(String name, Class<?> type, String description) {
    boolean flag = type == boolean.class || type == Boolean.class;
    boolean number = !flag && (type.isPrimitive() || Number.class.isAssignableFrom(type));
    return OptionSpec.builder("--" + name)
        .type(flag ? boolean.class : String.class)
        .paramLabel(number ? "N" : "TEXT")
        .description(description.replace("%", "%%"))
        .build();
  }
}
