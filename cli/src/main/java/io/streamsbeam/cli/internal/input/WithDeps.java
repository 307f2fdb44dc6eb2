package io.streamsbeam.cli.internal.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.base.internal.AtomicFile;
import io.streamsbeam.base.internal.Scratch;
import io.streamsbeam.base.internal.Sha256;
import io.streamsbeam.base.internal.StateHome;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.cli.internal.shell.ExitStatus;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.staging.internal.JarGlobs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The jars of {@code --with-deps}. The resolver runs in a JVM of its own, and its answer is kept
 * for as long as the jars and Maven's settings stay.
 */
public final class WithDeps {
  private static final String RESOLVER = "io.streamsbeam.resolver.internal.ResolverMain";

  /** These versions, like a snapshot, may mean other jars tomorrow. */
  private static final Pattern CHANGING = Pattern.compile("[\\[(]|:(LATEST|RELEASE)$");

  private final Shell shell;

  public WithDeps(Shell shell) {
    this.shell = shell;
  }

  /** Splits the flag's values at commas and spaces, but for a comma within a range of versions. */
  public static List<String> words(List<String> values) {
    return values.stream()
        .flatMap(value -> Stream.of(value.split("[,\\s\\h]+(?![\\w.-]*[\\])])", -1)))
        .filter(word -> !word.isEmpty())
        .distinct()
        .toList();
  }

  /** The jars in their order, without those that every job has. */
  public List<Path> jars(List<String> words) {
    if (words.isEmpty()) {
      return List.of();
    }
    try {
      Path kept =
          StateHome.of(shell.environment()).resolve("cache/dependencies").resolve(key(words));
      List<Path> known = Files.isReadable(kept) ? paths(Files.readString(kept)) : List.of();
      if (!known.isEmpty() && known.stream().allMatch(Files::isRegularFile)) {
        return known;
      }
      String answer = resolve(words);
      if (words.stream().noneMatch(CHANGING.asPredicate()) && !answer.contains("-SNAPSHOT/")) {
        keep(answer, kept);
      }
      return paths(answer);
    } catch (IOException e) {
      throw StreamsException.input(
          "--with-deps: Cannot run the resolver: " + UserPaths.reason(e) + ".", e);
    }
  }

  private String key(List<String> words) throws IOException {
    List<Object> facts =
        List.of(
            words,
            Files.readString(Installation.part("build")),
            shell.environment().getOrDefault("MAVEN_OPTS", ""),
            shell.environment().getOrDefault("MAVEN_ARGS", ""),
            Path.of(System.getProperty("user.home"), ".m2", "settings.xml")
                .toFile()
                .lastModified());
    return Sha256.of(facts.toString().getBytes(UTF_8));
  }

  private String resolve(List<String> words) throws IOException {
    List<Path> classPath = new ArrayList<>(JarGlobs.list(Installation.part("resolver"), "*"));
    classPath.addAll(Installation.toolkit().runtimeJars());
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Xlog:disable",
                "-Duser.home=" + System.getProperty("user.home"),
                "-cp",
                Installation.classPath(classPath),
                RESOLVER,
                Installation.part("resolver/shipped.txt").toString()));
    command.addAll(words);
    try (Scratch scratch = Scratch.create()) {
      Path output = scratch.file("answer");
      int status =
          HelperProcess.run(
              new ProcessBuilder(command).redirectOutput(output.toFile()), false, shell);
      String answer = Files.readString(output).strip();
      return switch (status) {
        case ExitStatus.DONE -> answer;
        case ExitStatus.BAD_INPUT -> throw StreamsException.input(answer);
        default ->
            throw StreamsException.service(
                answer.isEmpty()
                    ? "--with-deps: The resolver ended with status " + status + "."
                    : answer);
      };
    }
  }

  private static void keep(String answer, Path file) {
    try {
      Files.createDirectories(file.resolveSibling(""));
      AtomicFile.writeText(file, answer);
    } catch (IOException readOnly) {
      // Then the next run resolves again.
    }
  }

  private static List<Path> paths(String lines) {
    return lines.lines().map(Path::of).toList();
  }
}
