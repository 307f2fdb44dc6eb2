package io.streamsbeam.cli.internal.input;

import static io.streamsbeam.base.internal.UserText.quote;

import io.streamsbeam.base.internal.Scratch;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.cli.internal.application.MainClasses;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.staging.internal.MadeJars;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.jar.Manifest;

/** Makes a folder of classes into a jar that has a name and a main class. */
final class ProgramJar {
  private ProgramJar() {}

  /** The main class is asked for only if the folder's own manifest names none. */
  static Path of(Path classes, String name, Supplier<String> mainClass) throws IOException {
    Path jar = copy(MadeJars.ofFolder(classes), name);
    try (FileSystem entries = FileSystems.newFileSystem(jar)) {
      nameMainClass(
          Files.createDirectories(entries.getPath("META-INF")).resolve("MANIFEST.MF"), mainClass);
    }
    return jar;
  }

  /** Refuses none, and several. */
  static String onlyOf(List<String> mains, Path input) {
    if (mains.size() != 1) {
      throw noChoice(mains, input);
    }
    return mains.get(0);
  }

  static StreamsException noChoice(List<String> mains, Path input) {
    return StreamsException.input(
        mains.isEmpty()
            ? "No class of %s has a 'public static void main(String[])'.".formatted(quote(input))
            : "Choose one of the main classes of %s with --main-class:\n  %s"
                .formatted(quote(input), String.join(", ", mains)));
  }

  static List<String> mainClasses(Path classes) throws IOException {
    try (JarFile jar = new JarFile(MadeJars.ofFolder(classes).toFile(), false)) {
      return MainClasses.in(jar);
    }
  }

  static boolean isNamed(String className, String fullOrSimple) {
    return ("." + className).endsWith("." + fullOrSimple);
  }

  /** A bundle is named after its jar. */
  static Path copy(Path jar, String name) throws IOException {
    return Files.copy(
        jar, Scratch.create().file((name.isEmpty() ? "app" : name.replace('/', '_')) + ".jar"));
  }

  static String stem(Path file) {
    return UserPaths.fileName(file).replaceFirst("\\.[^.]*$", "");
  }

  private static void nameMainClass(Path file, Supplier<String> mainClass) throws IOException {
    Manifest manifest =
        Files.exists(file)
            ? new Manifest(new ByteArrayInputStream(Files.readAllBytes(file)))
            : new Manifest();
    manifest.getMainAttributes().putIfAbsent(Attributes.Name.MANIFEST_VERSION, "1.0");
    manifest
        .getMainAttributes()
        .computeIfAbsent(Attributes.Name.MAIN_CLASS, key -> mainClass.get());
    try (OutputStream out = Files.newOutputStream(file)) {
      manifest.write(out);
    }
  }
}
