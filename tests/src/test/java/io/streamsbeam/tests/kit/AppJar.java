package io.streamsbeam.tests.kit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Stream;
import java.util.zip.Deflater;

/** Builds an application's jar from test classes. */
public final class AppJar {
  private final Manifest manifest = new Manifest();
  private final Map<String, byte[]> entries = new LinkedHashMap<>();

  public AppJar() {
    attribute("Manifest-Version", "1.0");
  }

  /** A thin jar of these top-level classes, whose manifest names the first. */
  public static AppJar of(Class<?> main, Class<?>... others) throws IOException {
    return new AppJar().attribute("Main-Class", main.getName()).classes(main).classes(others);
  }

  /** The jar or folder from which the tests loaded this class. */
  public static Path locationOf(Class<?> type) {
    try {
      return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }

  public AppJar attribute(String name, String value) {
    manifest.getMainAttributes().putValue(name, value);
    return this;
  }

  /** Adds each class with its nested and anonymous classes. */
  public AppJar classes(Class<?>... types) throws IOException {
    for (Class<?> type : types) {
      Path root = locationOf(type);
      String name = type.getName().replace('.', '/');
      try (Stream<Path> siblings = Files.list(root.resolve(name).getParent())) {
        for (Path file : siblings.sorted().toList()) {
          String entry = root.relativize(file).toString();
          if (entry.equals(name + ".class") || entry.startsWith(name + "$")) {
            entry(entry, Files.readAllBytes(file));
          }
        }
      }
    }
    return this;
  }

  public AppJar service(Class<?> service, Class<?> provider) {
    return entry("META-INF/services/" + service.getName(), provider.getName().getBytes(UTF_8));
  }

  /** Adds what another jar holds, as a fat jar does. */
  public AppJar contentsOf(Path jar) throws IOException {
    try (JarFile source = new JarFile(jar.toFile())) {
      for (JarEntry entry : Collections.list(source.entries())) {
        if (!entry.isDirectory() && !entry.getName().equals(JarFile.MANIFEST_NAME)) {
          try (InputStream in = source.getInputStream(entry)) {
            entry(entry.getName(), in.readAllBytes());
          }
        }
      }
    }
    return this;
  }

  /** Adds an entry. A service file joins an earlier one of its name; any other replaces it. */
  public AppJar entry(String name, byte[] content) {
    byte[] earlier = name.startsWith("META-INF/services/") ? entries.get(name) : null;
    entries.put(
        name,
        earlier == null
            ? content
            : (new String(earlier, UTF_8) + "\n" + new String(content, UTF_8)).getBytes(UTF_8));
    return this;
  }

  public Path writeTo(Path file) throws IOException {
    Files.createDirectories(file.toAbsolutePath().getParent());
    try (var jar = new JarOutputStream(Files.newOutputStream(file), manifest)) {
      jar.setLevel(Deflater.BEST_SPEED);
      for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
        jar.putNextEntry(new JarEntry(entry.getKey()));
        jar.write(entry.getValue());
      }
    }
    return file;
  }
}
