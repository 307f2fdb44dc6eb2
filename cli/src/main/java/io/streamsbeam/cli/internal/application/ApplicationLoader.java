package io.streamsbeam.cli.internal.application;

import io.streamsbeam.base.internal.Scratch;
import io.streamsbeam.translator.internal.boot.ClassPathAgent;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Loads the tool, Beam and the application anew, with the application's libraries in place of some
 * of ours. The system class loader cannot: its order is fixed, and its class-data archive holds
 * ours.
 */
final class ApplicationLoader extends URLClassLoader {
  static {
    registerAsParallelCapable();
  }

  /** Their state is that of the process. */
  private static final List<String> SHARED =
      List.of(ClassPathAgent.class.getPackageName() + ".", Scratch.class.getName());

  private final List<String> replaced;

  /** Our jars' manifests name the replaced jars too, which so come last. */
  ApplicationLoader(List<Path> classPath, Set<Path> replaced) {
    super(new URL[0], getSystemClassLoader());
    this.replaced = replaced.stream().map(jar -> "/impl/lib/" + jar.getFileName() + "!/").toList();
    classPath.forEach(this::append);
  }

  void append(Path jar) {
    try {
      addURL(jar.toUri().toURL());
    } catch (MalformedURLException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    if (SHARED.stream().anyMatch(name::startsWith)) {
      return getParent().loadClass(name);
    }
    synchronized (getClassLoadingLock(name)) {
      Class<?> loaded = findLoadedClass(name);
      if (loaded != null) {
        return loaded;
      }
      try {
        return getPlatformClassLoader().loadClass(name);
      } catch (ClassNotFoundException notJavas) {
        // The parent has the classes of the JVM's agents.
        return findResource(name.replace('.', '/') + ".class") == null
            ? getParent().loadClass(name)
            : findClass(name);
      }
    }
  }

  @Override
  public @Nullable URL getResource(String name) {
    URL url = getPlatformClassLoader().getResource(name);
    url = url == null ? findResource(name) : url;
    return url == null || isReplaced(url) ? null : url;
  }

  @Override
  public Enumeration<URL> getResources(String name) throws IOException {
    List<URL> urls = Collections.list(getPlatformClassLoader().getResources(name));
    urls.addAll(Collections.list(findResources(name)));
    urls.removeIf(this::isReplaced);
    return Collections.enumeration(urls);
  }

  private boolean isReplaced(URL url) {
    return replaced.stream().anyMatch(url.toString()::contains);
  }
}
