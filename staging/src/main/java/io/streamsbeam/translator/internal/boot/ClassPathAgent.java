package io.streamsbeam.translator.internal.boot;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.instrument.Instrumentation;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.jar.JarFile;
import org.jspecify.annotations.Nullable;

/** Adds jars to the system class path of a JVM whose main jar names this as its launcher agent. */
public final class ClassPathAgent {
  private static final Set<Path> APPENDED = new LinkedHashSet<>();
  private static volatile @Nullable Instrumentation instrumentation;

  private static volatile ClassLoader loader = ClassLoader.getSystemClassLoader();
  private static Consumer<Path> alsoTo = jar -> {};

  private ClassPathAgent() {}

  /** Called by the JVM, before {@code main}. */
  public static void agentmain(String ignored, Instrumentation given) {
    instrumentation = given;
  }

  public static boolean isAvailable() {
    return instrumentation != null;
  }

  /** The agent's view of the JVM. */
  static Optional<Instrumentation> instrumentation() {
    return Optional.ofNullable(instrumentation);
  }

  /** The class loader of the application and the runner. */
  static ClassLoader loader() {
    return loader;
  }

  /** From now on the application runs in this loader, which gets the further jars too. */
  public static synchronized void moveTo(ClassLoader application, Consumer<Path> append) {
    loader = application;
    alsoTo = append;
  }

  public static synchronized List<Path> appended() {
    return List.copyOf(APPENDED);
  }

  /** Does what {@code --add-opens} does for packages of {@code java.base}, if there is an agent. */
  public static void open(List<String> packages) {
    packages.forEach(name -> grant("java.base/" + name, /* open= */ true));
  }

  /** Opens or exports a {@code module/package}. As Java does, it passes over an unknown one. */
  static void grant(String qualified, boolean open) {
    Instrumentation agent = instrumentation;
    String[] names = qualified.split("/", 2);
    Module module = ModuleLayer.boot().findModule(names[0]).orElse(null);
    if (agent != null
        && module != null
        && names.length == 2
        && module.getPackages().contains(names[1])) {
      Map<String, Set<Module>> granted = Map.of(names[1], Set.of(loader.getUnnamedModule()));
      agent.redefineModule(
          module,
          Set.of(),
          open ? Map.of() : granted,
          open ? granted : Map.of(),
          Set.of(),
          Map.of());
    }
  }

  /** Appends those of the jars that were not appended before. */
  public static synchronized void append(List<Path> jars) {
    for (Path jar : jars) {
      Instrumentation agent = instrumentation;
      if (agent == null) {
        throw new IllegalStateException("Only streams-beam can add to the class path: " + jar);
      }
      if (APPENDED.add(jar)) {
        try (JarFile file = new JarFile(jar.toFile(), false)) {
          agent.appendToSystemClassLoaderSearch(file);
          alsoTo.accept(jar);
        } catch (IOException e) {
          throw new UncheckedIOException("Cannot load " + jar, e);
        }
      }
    }
  }
}
