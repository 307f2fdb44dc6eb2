package io.streamsbeam.translator.internal.boot;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.instrument.Instrumentation;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.jar.JarFile;
import org.jspecify.annotations.Nullable;

/** Adds jars to the system class path of a JVM whose main jar names this as its launcher agent. */
public final class ClassPathAgent {
  private static final Set<Path> APPENDED = new HashSet<>();
  private static volatile @Nullable Instrumentation instrumentation;

  private ClassPathAgent() {}

  /** Called by the JVM, before {@code main}. */
  public static void agentmain(String ignored, Instrumentation given) {
    instrumentation = given;
  }

  public static boolean isAvailable() {
    return instrumentation != null;
  }

  /** Does what {@code --add-opens} does for packages of {@code java.base}, if there is an agent. */
  public static void open(List<String> packages) {
    Instrumentation agent = instrumentation;
    if (agent != null) {
      Set<Module> classPath = Set.of(ClassLoader.getSystemClassLoader().getUnnamedModule());
      Map<String, Set<Module>> opens = new HashMap<>();
      packages.forEach(name -> opens.put(name, classPath));
      agent.redefineModule(Object.class.getModule(), Set.of(), Map.of(), opens, Set.of(), Map.of());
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
        } catch (IOException e) {
          throw new UncheckedIOException("Cannot load " + jar, e);
        }
      }
    }
  }
}
