package io.streamsbeam.staging.internal;

import io.streamsbeam.base.internal.UserPaths;
import java.io.File;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.beam.sdk.util.common.ReflectHelpers;

/** The class path of an application that the tool did not start. */
final class LiveClassPath {
  private LiveClassPath() {}

  /** Maven's exec plugin and sbt keep it in class loaders, and have their own in the property. */
  static List<Path> entries() {
    List<Path> entries = new ArrayList<>();
    ClassLoader system = ClassLoader.getSystemClassLoader();
    for (ClassLoader loader = ReflectHelpers.findClassLoader();
        loader != null && !loader.equals(system);
        loader = loader.getParent()) {
      if (loader instanceof URLClassLoader listing) {
        entries.addAll(0, files(listing.getURLs()));
      }
    }
    if (entries.isEmpty() || system.equals(LiveClassPath.class.getClassLoader())) {
      entries.addAll(
          0,
          Arrays.stream(System.getProperty("java.class.path", "").split(File.pathSeparator))
              .filter(entry -> !entry.isBlank())
              .map(entry -> UserPaths.parse(entry, "The class path"))
              .toList());
    }
    return entries.stream().map(Path::normalize).filter(InspectedJar::isLoadable).toList();
  }

  /** The same as jars, with those that a manifest names or that lie within another. */
  static List<Path> jars(JarCache cache) {
    Set<Path> seen = new HashSet<>();
    List<Path> jars = new ArrayList<>();
    entries().forEach(entry -> add(entry, seen, jars, cache));
    return jars;
  }

  private static void add(Path entry, Set<Path> seen, List<Path> jars, JarCache cache) {
    if (!seen.add(entry)) {
      return;
    }
    if (Files.isDirectory(entry)) {
      jars.add(FolderJars.pack(entry));
      return;
    }
    InspectedJar jar = InspectedJar.of(entry);
    jars.addAll(
        NestedJars.classesFolder(jar.manifest()).isEmpty()
            ? List.of(entry)
            : NestedJars.of(jar, cache));
    jar.classPath().forEach(named -> add(named, seen, jars, cache));
  }

  private static List<Path> files(URL[] urls) {
    List<Path> files = new ArrayList<>();
    for (URL url : urls) {
      if (url.getProtocol().equals("file")) {
        try {
          files.add(Path.of(url.toURI()));
        } catch (URISyntaxException unescaped) {
          files.add(Path.of(url.getPath()));
        }
      }
    }
    return files;
  }
}
