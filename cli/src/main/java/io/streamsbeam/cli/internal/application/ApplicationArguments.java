package io.streamsbeam.cli.internal.application;

import static io.streamsbeam.base.internal.UserText.quote;

import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.cli.internal.shell.PipelineArguments;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.sdk.StreamsException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** A mixin for the commands that take an application: a jar with its arguments, or a bundle. */
public final class ApplicationArguments {
  private final Shell shell;

  @Option(names = "--jar", paramLabel = "FILE", description = "The application's jar.")
  private @Nullable String jar;

  @Option(
      names = "--main-class",
      paramLabel = "CLASS",
      description = "The class to run, by its full or simple name. Default: the jar's Main-Class.")
  private @Nullable String mainClass;

  /** The bundle, then whatever follows {@code --}. */
  @Parameters(hidden = true)
  private List<String> words = new ArrayList<>();

  @Mixin private PipelineArguments pipeline = new PipelineArguments();

  @SuppressWarnings("NullAway.Init")
  @Spec(Spec.Target.MIXEE)
  private CommandSpec command;

  ApplicationArguments(Shell shell) {
    this.shell = shell;
  }

  public boolean hasJar() {
    return jar != null;
  }

  /** Loads the jar's application, whose {@code main} will get the pipeline options as typed. */
  public Application load() {
    if (jar == null) {
      throw StreamsException.input("Name the application's jar with --jar.");
    }
    refuseOperands(0);
    new RawOptions(pipeline.arguments()).refuseRepeatedTexts();
    List<String> arguments = new ArrayList<>(pipeline.arguments());
    arguments.addAll(words);
    List<String> flags = List.copyOf(command.optionsMap().keySet());
    return Application.load(ApplicationJar.open(jar, mainClass), arguments, flags, shell);
  }

  /** The bundle's file, when there is no jar. */
  public Path bundle() {
    if (operands() == 0) {
      throw StreamsException.input(
          "Name a jar with --jar, or a bundle. See '" + command.qualifiedName() + " --help'.");
    }
    String file = words.get(0);
    if (file.endsWith(".jar")) {
      throw StreamsException.input(quote(file) + " is a jar. Put --jar before it.");
    }
    refuseOperands(1);
    if (mainClass != null || words.size() > 1) {
      throw StreamsException.input(
          "A bundle's main has already run, so it takes no --main-class and no arguments."
              + " Give its parameters with -P name=value.");
    }
    return UserPaths.existingFile(file, "The bundle");
  }

  /** The pipeline options for a bundle. The context that they choose is loaded. */
  public List<String> bundleOptions() {
    new RawOptions(pipeline.arguments()).loadContext(shell.environment());
    return pipeline.arguments();
  }

  /** The pipeline options of these names, as they were typed. */
  public List<String> options(Predicate<String> names) {
    return pipeline.arguments().stream()
        .filter(option -> names.test(option.substring(2).split("=", 2)[0]))
        .toList();
  }

  /** Whether the user gave this pipeline option, and with which value. */
  public Optional<String> option(String name) {
    return new RawOptions(pipeline.arguments()).value(name);
  }

  private void refuseOperands(int allowed) {
    if (operands() > allowed) {
      throw pipeline.unexpected(
          words.subList(0, operands()), typed(), "Put the arguments for main after --.");
    }
  }

  /** How many of the words stood before {@code --}. */
  private int operands() {
    int separator = typed().indexOf("--");
    return words.size() - (separator < 0 ? 0 : typed().size() - separator - 1);
  }

  private List<String> typed() {
    return command.root().commandLine().getParseResult().originalArgs();
  }
}
