package io.streamsbeam.staging.internal;

import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Jars that take long to make, and so are made once in a process, by whichever class loader. */
public final class MadeJars {
  private MadeJars() {}

  /** The jars that were made under this name, now or earlier. */
  public static synchronized List<Path> once(String name, Supplier<List<Path>> maker) {
    String property = "streamsbeam.made." + name;
    String made = System.getProperty(property);
    if (made == null) {
      made =
          maker.get().stream().map(jar -> jar.toUri().toString()).collect(Collectors.joining("\n"));
      System.setProperty(property, made);
    }
    return made.lines().map(jar -> Path.of(URI.create(jar))).toList();
  }

  /** A jar of the folder's classes and resources, which lasts as long as the process. */
  public static Path ofFolder(Path folder) {
    return once(folder.toString(), () -> List.of(FolderJars.pack(folder))).get(0);
  }
}
