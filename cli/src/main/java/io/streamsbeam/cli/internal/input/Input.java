package io.streamsbeam.cli.internal.input;

import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.staging.internal.JarGlobs;
import io.streamsbeam.staging.internal.MadeJars;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An application as the user has it.
 *
 * @param mainClass the value of {@code --main-class}
 * @param deps the words of {@code --with-deps}
 * @param staged the value of {@code --jarsToStage}
 */
public record Input(
    InputKind kind,
    String path,
    @Nullable String mainClass,
    List<String> deps,
    @Nullable String staged) {

  /** The application's jar, which is named after the input, then the jars that it needs. */
  public List<Path> jars(Shell shell) {
    return MadeJars.once(
        "input",
        () -> {
          try {
            return make(shell);
          } catch (IOException e) {
            throw StreamsException.input(
                "Cannot make a jar of " + UserText.quote(path) + ": " + UserPaths.reason(e) + ".",
                e);
          }
        });
  }

  /** For a script: whether it ends with a query, whose rows are then the command's result. */
  public boolean printsRows() {
    return kind == InputKind.SQL && script().endsWithQuery();
  }

  private List<Path> make(Shell shell) throws IOException {
    WithDeps resolver = new WithDeps(shell);
    return switch (kind) {
      case JAVA -> {
        Path source = UserPaths.existingFile(path, "The source file");
        List<Path> libraries = resolver.jars(deps);
        List<Path> classPath = join(JarGlobs.expand(staged), libraries);
        yield join(List.of(JavaSource.compile(source, mainClass, classPath, shell)), libraries);
      }
      case MAVEN -> {
        Path pom =
            InputKind.folder(path)
                .map(folder -> folder.resolve("pom.xml"))
                .orElseGet(() -> UserPaths.existingFile(path, "The project"));
        List<Path> libraries = resolver.jars(deps);
        yield join(new MavenProject(pom, shell).build(mainClass), libraries);
      }
      case SQL -> {
        if (mainClass != null) {
          throw StreamsException.input("A script has no main class. Leave out --main-class.");
        }
        SqlScript script = script();
        yield join(List.of(script.toJar()), resolver.jars(join(deps, script.needs())));
      }
      case PYTHON -> {
        if (mainClass != null) {
          throw StreamsException.input("A script has no main class. Leave out --main-class.");
        }
        yield join(
            PortablePart.jars(ProgramJar.stem(UserPaths.existingFile(path, "The pipeline"))),
            resolver.jars(deps));
      }
      case CLASSES -> {
        yield join(List.of(packClasses()), resolver.jars(deps));
      }
    };
  }

  private Path packClasses() throws IOException {
    Path folder = InputKind.folder(path).orElseThrow().toRealPath();
    if (Stream.of("build.gradle", "build.gradle.kts", "build.sbt")
        .map(folder::resolve)
        .anyMatch(Files::exists)) {
      throw StreamsException.input(
          UserText.quote(folder)
              + " is not a Maven project. Build it, and give its jar with --jar.");
    }
    List<String> mains = mainClass == null ? ProgramJar.mainClasses(folder) : List.of(mainClass);
    return ProgramJar.of(
        folder, UserPaths.fileName(folder), () -> ProgramJar.onlyOf(mains, folder));
  }

  private SqlScript script() {
    return SqlScript.read(UserPaths.existingFile(path, "The script"));
  }

  private static <T> List<T> join(List<T> first, List<T> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
