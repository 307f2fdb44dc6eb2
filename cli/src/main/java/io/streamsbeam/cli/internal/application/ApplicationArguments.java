package io.streamsbeam.cli.internal.application;

import static io.streamsbeam.base.internal.UserText.quote;
import static java.util.Objects.requireNonNull;

import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.cli.internal.input.Input;
import io.streamsbeam.cli.internal.input.InputKind;
import io.streamsbeam.cli.internal.input.PortablePart;
import io.streamsbeam.cli.internal.input.WithDeps;
import io.streamsbeam.cli.internal.shell.PipelineArguments;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.internal.ContextChoice;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/**
 * A mixin for the commands that take an application: a jar or another input with its arguments, or
 * a bundle.
 */
public final class ApplicationArguments {
  private static final String OTHER_INPUTS =
      "a Job.java, a pom.xml, a folder of classes, a q.sql, a pipeline.py or a pipeline.yaml";

  private final Shell shell;

  @Option(names = "--jar", paramLabel = "FILE", description = "The application's jar.")
  private @Nullable String jar;

  @Option(
      names = "--main-class",
      paramLabel = "CLASS",
      description = "The class to run, by its full or simple name. Default: the jar's Main-Class.")
  private @Nullable String mainClass;

  @Option(
      names = "--with-deps",
      paramLabel = "NAMES",
      description =
          "Connectors and libraries to fetch from Maven, separated by commas: GROUP:ARTIFACT:VERSION,"
              + " or avro, csv, gcs, iceberg, jdbc, json, kafka, parquet, s3, sql.")
  private List<String> deps = new ArrayList<>();

  /** The bundle or other input, then whatever follows {@code --}. */
  @Parameters(hidden = true)
  private List<String> words = new ArrayList<>();

  @Mixin private PipelineArguments pipeline = new PipelineArguments();

  @SuppressWarnings("NullAway.Init")
  @Spec(Spec.Target.MIXEE)
  private CommandSpec command;

  ApplicationArguments(Shell shell) {
    this.shell = shell;
  }

  /** Whether there is a jar, or an input of which one is made. */
  public boolean hasJar() {
    return jar != null || input().isPresent();
  }

  /** The file or folder that stands in place of a jar. */
  public Optional<Path> inputFile() {
    return input().map(given -> UserPaths.parse(given.path(), "The application"));
  }

  /** Whether standard output is for the rows of a query, also with {@code --json}. */
  public boolean printsRows() {
    return !isSet("--detach") && input().filter(Input::printsRows).isPresent();
  }

  /** Loads the jar's application, whose {@code main} will get the pipeline options as typed. */
  public Application load() {
    int operands = jar == null ? 1 : 0;
    if (!hasJar()) {
      throw StreamsException.input(
          "Name the application's jar with --jar, or " + OTHER_INPUTS + ".");
    }
    if (input().filter(given -> given.kind() == InputKind.PYTHON).isPresent()) {
      return loadPython(input().orElseThrow());
    }
    refuseOperands(operands);
    new RawOptions(pipeline.arguments()).refuseRepeatedTexts();
    List<String> arguments = new ArrayList<>(pipeline.arguments());
    Optional<Input> input = input();
    if (input.filter(given -> given.kind() == InputKind.SQL).isPresent()) {
      arguments.addAll(scriptOptions());
    }
    arguments.addAll(words.subList(operands, words.size()));
    List<String> flags = List.copyOf(command.optionsMap().keySet());
    if (input.isEmpty()) {
      if (InputKind.of(requireNonNull(jar)).filter(kind -> kind != InputKind.CLASSES).isPresent()) {
        throw StreamsException.input(quote(jar) + " is not a jar. Give it without --jar.");
      }
      ApplicationJar given = ApplicationJar.open(jar, mainClass);
      return Application.load(
          given,
          new WithDeps(shell).jars(WithDeps.words(deps)),
          arguments,
          new RawOptions(arguments),
          flags,
          shell);
    }
    List<Path> jars = input.get().jars(shell);
    return Application.load(
        ApplicationJar.open(UserPaths.text(jars.get(0)), mainClass),
        jars.subList(1, jars.size()),
        arguments,
        new RawOptions(arguments),
        flags,
        shell);
  }

  /** Python's options may stand apart from their values, so the script gets its words as typed. */
  private Application loadPython(Input script) {
    List<String> left = new ArrayList<>(pipeline.arguments());
    left.addAll(words.subList(1, words.size()));
    List<String> arguments = new ArrayList<>(typed());
    arguments.removeIf(word -> !left.remove(word));
    RawOptions options =
        new RawOptions(
            arguments.stream().filter(word -> !word.startsWith("--environment_type=")).toList());
    options.refuseRepeatedTexts();
    List<Path> jars = script.jars(shell);
    arguments.add(0, UserPaths.text(inputFile().orElseThrow()));
    return Application.load(
        new ApplicationJar(jars.get(0), PortablePart.SCRIPT_MAIN),
        jars.subList(1, jars.size()),
        arguments,
        options,
        List.copyOf(command.optionsMap().keySet()),
        shell);
  }

  private Optional<Input> input() {
    String path = jar == null && operands() > 0 ? words.get(0) : "";
    return InputKind.of(path)
        .map(
            kind ->
                new Input(
                    kind,
                    path,
                    UserText.given(mainClass),
                    WithDeps.words(deps),
                    option("jarsToStage").orElse(null)));
  }

  /** What the application that runs a script must know of the command. */
  private List<String> scriptOptions() {
    Map<String, Object> options = new TreeMap<>();
    options.put("parallelWidths", "auto");
    options.put("rowFormat", isSet("--json") ? "json" : "table");
    options.put(
        "singleJob",
        !command.name().equals("submit")
            || isSet("--detach")
            || option("contextType")
                .filter(ContextChoice.FOR_BUNDLES::equalsIgnoreCase)
                .isPresent());
    return options.entrySet().stream()
        .filter(option -> option(option.getKey()).isEmpty())
        .map(option -> "--" + option.getKey() + "=" + option.getValue())
        .toList();
  }

  private boolean isSet(String flag) {
    return command.commandLine().getParseResult().hasMatchedOption(flag);
  }

  /** The bundle's file, when there is no jar. */
  public Path bundle() {
    if (operands() == 0) {
      throw StreamsException.input(
          "Name a jar with --jar, or a bundle, "
              + OTHER_INPUTS
              + ". See '"
              + command.qualifiedName()
              + " --help'.");
    }
    String file = words.get(0);
    if (file.endsWith(".jar")) {
      throw StreamsException.input(quote(file) + " is a jar. Put --jar before it.");
    }
    refuseOperands(1);
    if (!deps.isEmpty()) {
      throw StreamsException.input(
          "A bundle holds its dependencies. Give --with-deps when you build it.");
    }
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
