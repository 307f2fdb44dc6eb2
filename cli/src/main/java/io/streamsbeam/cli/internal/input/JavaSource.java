package io.streamsbeam.cli.internal.input;

import static io.streamsbeam.base.internal.UserText.quote;

import io.streamsbeam.base.internal.Scratch;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.cli.internal.application.MainClasses;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.staging.internal.ApplicationJars;
import io.streamsbeam.staging.internal.MissingParts;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;
import org.jspecify.annotations.Nullable;

/**
 * One source file. As with {@code java Job.java}, its name need not be that of its public class.
 */
final class JavaSource extends SimpleJavaFileObject {
  private static final Pattern IMPORT =
      Pattern.compile("(?m)^\\s*import\\s+(?:static\\s+)?([\\w.]+)");

  private final String name;
  private final String text;

  private JavaSource(Path file) {
    super(file.toUri(), JavaFileObject.Kind.SOURCE);
    Path here = Path.of("").toAbsolutePath();
    name = UserPaths.text(file.startsWith(here) ? here.relativize(file) : file);
    text = UserText.read(file, "The source file");
  }

  /** Compiles against these jars and our Beam, with javac's own messages on standard error. */
  static Path compile(Path file, @Nullable String mainClass, List<Path> libraries, Shell shell)
      throws IOException {
    JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
    if (javac == null) {
      throw StreamsException.input(
          "This Java has no compiler. Point JAVA_HOME at a JDK, or give a jar with --jar.");
    }
    List<Path> classPath =
        new ArrayList<>(ApplicationJars.of(libraries, shell.environment()).classPath());
    classPath.addAll(Installation.toolkit().runtimeJars());
    JavaSource source = new JavaSource(file);
    try (Scratch classes = Scratch.create()) {
      List<String> options =
          new ArrayList<>(
              List.of(
                  "-g",
                  "-parameters",
                  "-sourcepath",
                  "",
                  "-cp",
                  Installation.classPath(classPath),
                  "-d",
                  classes.path().toString()));
      // Later JDKs run annotation processors, such as AutoValue's, only when asked.
      if (javac.isSupportedOption("-proc:full") >= 0) {
        options.add("-proc:full");
      }
      StringWriter messages = new StringWriter();
      boolean compiled = javac.getTask(messages, null, null, options, null, List.of(source)).call();
      shell.err().print(messages);
      if (!compiled) {
        throw StreamsException.input(
            quote(source.name) + " does not compile." + remedy(messages.toString()));
      }
      String main = mainClass == null ? mainOf(file, classes.path()) : mainClass;
      return ProgramJar.of(classes.path(), ProgramJar.stem(file), () -> main);
    }
  }

  /** The class that is named as the file is, or else the only one with a main method. */
  private static String mainOf(Path file, Path classes) throws IOException {
    try (Stream<Path> files = Files.walk(classes)) {
      for (Path found :
          files
              .filter(one -> UserPaths.fileName(one).equals(ProgramJar.stem(file) + ".class"))
              .toList()) {
        if (MainClasses.declaresMain(Files.readAllBytes(found))) {
          return classes
              .relativize(found)
              .toString()
              .replaceFirst("\\.class$", "")
              .replace('/', '.');
        }
      }
    }
    return ProgramJar.onlyOf(ProgramJar.mainClasses(classes), file);
  }

  /** The compiler quotes each import that it cannot find. */
  private static String remedy(String messages) {
    String missing =
        IMPORT
            .matcher(messages)
            .results()
            .flatMap(found -> MissingParts.bringing(found.group(1)).stream())
            .distinct()
            .collect(Collectors.joining(","));
    return missing.isEmpty() ? "" : " Add --with-deps=" + missing + ".";
  }

  @Override
  public String getName() {
    return name;
  }

  @Override
  public CharSequence getCharContent(boolean ignoreEncodingErrors) {
    return text;
  }

  @Override
  public boolean isNameCompatible(String simpleName, JavaFileObject.Kind wanted) {
    return wanted == JavaFileObject.Kind.SOURCE;
  }
}
