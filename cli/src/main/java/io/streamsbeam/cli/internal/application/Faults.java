package io.streamsbeam.cli.internal.application;

import io.streamsbeam.base.internal.UserChoice;
import io.streamsbeam.base.internal.Version;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.staging.internal.ApplicationJars;
import io.streamsbeam.staging.internal.MissingParts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Explains what an application throws: its own failure, or bad input that Beam or Java noticed. */
public final class Faults {
  static final String USE_ARGS =
      "It must build its options with PipelineOptionsFactory.fromArgs(args), set no other runner,"
          + " and call run().";

  /** For a bundle, whose jars were looked at when it was built. */
  public static final Faults OF_BUNDLE = new Faults(null, List.of());

  private static final int MOST_CAUSES = 20;
  private static final int MOST_FRAMES = 12;
  private static final int CLASS_VERSION_OF_JAVA_0 = 44;

  private final @Nullable ApplicationJars jars;
  private final @Nullable String otherBeam;
  private final List<String> flags;

  /**
   * @param jars the application's, if the command has loaded them
   * @param flags the command's own flags, since a misspelt one reaches Beam as an option
   */
  Faults(@Nullable ApplicationJars jars, List<String> flags) {
    this.jars = jars;
    this.otherBeam = jars == null ? null : jars.otherBeam().orElse(null);
    this.flags = flags;
  }

  /** What to tell the user when {@code main} has thrown this. */
  public StreamsException explain(Throwable thrown) {
    List<Throwable> chain = new ArrayList<>();
    for (Throwable t = thrown; t != null && chain.size() < MOST_CAUSES; t = t.getCause()) {
      if (t instanceof StreamsException known) {
        return known;
      }
      chain.add(t);
    }
    for (Throwable cause : chain) {
      Optional<String> badInput =
          MissingParts.remedy(cause.toString())
              .or(() -> classProblem(cause.toString()))
              .or(() -> optionProblem(cause));
      if (badInput.isPresent()) {
        return StreamsException.input(badInput.get(), thrown);
      }
    }
    return new StreamsException(
        StreamsException.Kind.FAILED,
        "The application failed: "
            + ownFrames(chain)
            + Unserializable.explain(chain).map(advice -> "\n" + advice).orElse(""),
        thrown);
  }

  /** The remedy, if this text of an exception says that a class could not be loaded or linked. */
  public Optional<String> classProblem(String exception) {
    Matcher newer =
        find("UnsupportedClassVersionError: (\\S+) .*?class file version (\\d+)", exception);
    if (newer != null) {
      int needed = Integer.parseInt(newer.group(2)) - CLASS_VERSION_OF_JAVA_0;
      int running = Runtime.version().feature();
      return Optional.of(
          "%s needs Java %d, and this is Java %d. Point JAVA_HOME at a newer Java, or compile with --release %d."
              .formatted(newer.group(1).replace('/', '.'), needed, running, running));
    }
    Matcher missing =
        find("(?m)(?:NoClassDefFoundError|ClassNotFoundException): \\[*(\\S+)$", exception);
    if (missing != null) {
      String name = missing.group(1).replace('/', '.');
      Optional<String> conflict = conflictIn(name);
      if (conflict.isPresent()) {
        return Optional.of("The class %s is missing.\n%s".formatted(name, conflict.get()));
      }
      return Optional.of(
          "The class %s is missing. Add its jar with --jarsToStage.%s"
              .formatted(name, otherBeam == null ? "" : "\n" + versions()));
    }
    Matcher mismatch =
        find(
            "java\\.lang\\.(?:NoSuchMethod|NoSuchField|AbstractMethod|IncompatibleClassChange|IllegalAccess|Instantiation|Verify)Error.*",
            exception);
    if (mismatch != null) {
      return Optional.of(
          mismatch.group() + "\n" + conflictIn(mismatch.group()).orElseGet(this::versions));
    }
    Matcher jackson = find("Scala module \\S+ requires Jackson Databind.*", exception);
    if (jackson != null) {
      return Optional.of(
          jackson.group()
              + "\n"
              + conflictIn("com.fasterxml.jackson")
                  .orElse(
                      "Add the matching jackson-databind, -core and -annotations with --jarsToStage."));
    }
    Matcher damaged = find("java\\.lang\\.ClassFormatError: (.*)", exception);
    return Optional.ofNullable(damaged)
        .map(found -> "A jar is damaged (" + found.group(1) + "). Build or copy it again.");
  }

  private Optional<String> conflictIn(String error) {
    return jars == null ? Optional.empty() : jars.conflictIn(error);
  }

  private String versions() {
    String ours = Version.beam();
    return otherBeam == null
        ? "The application runs on Beam %s and its libraries. Build it against those."
            .formatted(ours)
        : "The application was built with Beam %s, and runs on Beam %s. Build it against %s."
            .formatted(otherBeam, ours, ours);
  }

  /** Beam refuses options with a plain IllegalArgumentException, so its origin has to tell. */
  private Optional<String> optionProblem(Throwable thrown) {
    if (!(thrown instanceof IllegalArgumentException)) {
      return Optional.empty();
    }
    String message = String.valueOf(thrown.getMessage());

    if (message.startsWith("No Runner was specified")) {
      return Optional.of("The application's pipeline does not use StreamsRunner. " + USE_ARGS);
    }
    boolean fromOptions =
        Arrays.stream(thrown.getStackTrace())
            .anyMatch(
                frame ->
                    frame
                        .getClassName()
                        .matches(
                            "org\\.apache\\.beam\\.sdk\\.options\\.PipelineOptions(Factory|Validator)"));
    if (!fromOptions) {
      return Optional.empty();
    }
    Matcher unknown =
        find(
            "missing a property named '(.*?)'\\.(?: Did you mean (?:one of )?\\[?'?([^'\\]?]+))?",
            message);
    if (unknown == null) {
      return Optional.of(message.strip().replaceAll("\\s*\\n\\s*", " "));
    }
    String option = "--" + unknown.group(1);
    if (flags.contains(option)) {
      return Optional.of(
          "The application has no option %s, and the tool's takes no value.".formatted(option));
    }
    String guess =
        unknown.group(2) == null
            ? UserChoice.suggestion(option, flags)
            : " Did you mean --" + unknown.group(2).replace(", ", " or --") + "?";
    return Optional.of(
        "Unknown option "
            + option
            + "."
            + (guess.isEmpty() ? " See --help=StreamsPipelineOptions." : guess));
  }

  /** The exception and its causes, each with the frames that are the user's to read. */
  private static String ownFrames(List<Throwable> chain) {
    StringBuilder text = new StringBuilder();
    for (Throwable cause : chain) {
      text.append(text.isEmpty() ? "" : "\nCaused by: ").append(cause);
      Arrays.stream(cause.getStackTrace())
          .filter(Faults::isUsers)
          .limit(MOST_FRAMES)
          .forEach(frame -> text.append("\n\tat ").append(frame));
    }
    return text.toString();
  }

  private static boolean isUsers(StackTraceElement frame) {
    return frame.getModuleName() == null
        && !frame
            .getClassName()
            .matches(
                "(org\\.apache\\.beam\\.(sdk|runners|vendor)|io\\.streamsbeam\\.(sdk|translator|engine|context|cli|shaded))\\..*");
  }

  private static @Nullable Matcher find(String pattern, String text) {
    Matcher matcher = Pattern.compile(pattern).matcher(text);
    return matcher.find() ? matcher : null;
  }
}
