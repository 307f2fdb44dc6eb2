package io.streamsbeam.cli.internal.application;

import io.streamsbeam.staging.internal.ApplicationJars;
import io.streamsbeam.staging.internal.Toolkit;
import io.streamsbeam.translator.internal.boot.ClassPathAgent;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.jar.Manifest;

/**
 * Ends a command whose application has libraries that must replace ours, so that it can run again
 * in an {@link ApplicationLoader}. It is an error so as to pass every handler on its way.
 */
public final class Restart extends Error {
  private static final long serialVersionUID = 1;

  private final transient ApplicationLoader loader;

  private Restart(ApplicationLoader loader) {
    super(null, null, false, false);
    this.loader = loader;
  }

  /**
   * Returns if this class path suits the application.
   *
   * @param loadContext appends the jars that come before the application's
   */
  static void unlessSuitedTo(ApplicationJars jars, Runnable loadContext) {
    if (!ClassLoader.getSystemClassLoader().equals(Restart.class.getClassLoader())
        || jars.replaced().isEmpty()) {
      return;
    }
    loadContext.run();
    ClassPathAgent.append(jars.classPath());
    List<Path> ours = new ArrayList<>(Toolkit.running().orElseThrow().libraries());
    ours.removeAll(jars.replaced());
    // A jar whose manifest names others would bring the replaced ones back, ahead of the
    // application's.
    List<Path> naming = ours.stream().filter(Restart::namesOtherJars).toList();
    List<Path> classPath = new ArrayList<>(ours);
    classPath.removeAll(naming);
    classPath.addAll(ClassPathAgent.appended());
    classPath.addAll(naming);
    classPath.add(Path.of(System.getProperty("java.class.path")));
    throw new Restart(new ApplicationLoader(classPath, jars.replaced()));
  }

  private static boolean namesOtherJars(Path jar) {
    try (JarFile file = new JarFile(jar.toFile(), false)) {
      Manifest manifest = file.getManifest();
      return manifest != null
          && manifest.getMainAttributes().containsKey(Attributes.Name.CLASS_PATH);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Calls the namesake of this main class in the new loader. */
  public void run(Class<?> main, String[] arguments) throws ReflectiveOperationException {
    ClassPathAgent.moveTo(loader, loader::append);
    Thread.currentThread().setContextClassLoader(loader);
    loader
        .loadClass(main.getName())
        .getMethod("main", String[].class)
        .invoke(null, (Object) arguments);
  }
}
