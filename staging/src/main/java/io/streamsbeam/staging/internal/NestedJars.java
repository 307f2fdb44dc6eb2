package io.streamsbeam.staging.internal;

import io.streamsbeam.base.internal.UserText;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/** Takes a jar or war in Spring Boot's layout apart, into jars that any class loader can read. */
public final class NestedJars {
  private static final String CLASSES = "Spring-Boot-Classes";
  private static final String LIBRARIES = "Spring-Boot-Lib";
  private static final String START = "Start-Class";

  private NestedJars() {}

  /** The folder that holds the application's own classes; empty in a plain jar. */
  public static String classesFolder(@Nullable Manifest manifest) {
    String folder = manifest == null ? null : manifest.getMainAttributes().getValue(CLASSES);
    return folder == null ? "" : folder.replaceFirst("/?$", "/");
  }

  /** The application's main class, and not the launcher that would load it. */
  public static @Nullable String mainClass(Manifest manifest) {
    Attributes main = manifest.getMainAttributes();
    return UserText.given(
        classesFolder(manifest).isEmpty()
            ? main.getValue(Attributes.Name.MAIN_CLASS)
            : main.getValue(START));
  }

  /** The application's classes, then its libraries in the order of the archive. */
  static List<Path> of(InspectedJar jar, JarCache cache) {
    JarCache.Shelf shelf = cache.shelf(jar.file(), "nested", "");
    String libraries =
        Objects.requireNonNullElse(
                jar.manifest().getMainAttributes().getValue(LIBRARIES), "BOOT-INF/lib")
            .replaceFirst("/?$", "");
    try (ZipFile zip = ZipFile.builder().setPath(jar.file()).get()) {
      List<ZipArchiveEntry> nested =
          Collections.list(zip.getEntries()).stream()
              .filter(e -> e.getName().startsWith(libraries) && e.getName().endsWith(".jar"))
              .toList();
      List<Path> jars = new ArrayList<>();
      jars.add(
          shelf.file(
              jar.file().getFileName().toString().replaceFirst("(?i)(\\.[jw]ar)?$", ".jar"),
              out -> writeClasses(jar, zip, Set.copyOf(nested), out)));
      for (ZipArchiveEntry entry : nested) {
        String name = entry.getName().replaceFirst("(?s).*/", "").replaceAll("[^\\w.+-]", "_");
        jars.add(
            shelf.file(
                jars.size() + "/" + name,
                out -> {
                  try (InputStream in = zip.getInputStream(entry)) {
                    in.transferTo(out);
                  }
                }));
      }
      return jars;
    } catch (IOException e) {
      throw InspectedJar.damaged(jar.file(), e);
    }
  }

  private static void writeClasses(
      InspectedJar jar, ZipFile zip, Set<ZipArchiveEntry> nested, OutputStream target)
      throws IOException {
    String classes = classesFolder(jar.manifest());
    Manifest manifest = new Manifest(jar.manifest());
    manifest.getMainAttributes().remove(new Attributes.Name(CLASSES));
    manifest.getMainAttributes().remove(Attributes.Name.CLASS_PATH);
    manifest.getMainAttributes().putIfAbsent(Attributes.Name.MANIFEST_VERSION, "1.0");
    try (ZipOutputStream out = new ZipOutputStream(target)) {
      out.setLevel(Deflater.BEST_SPEED);
      out.putNextEntry(new ZipEntry(JarFile.MANIFEST_NAME));
      manifest.write(out);
      Set<String> written = new HashSet<>(Set.of(JarFile.MANIFEST_NAME, ""));
      for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
        String name = entry.getName();
        name = name.startsWith(classes) ? name.substring(classes.length()) : name;
        if (!nested.contains(entry)
            && !FilteredCopies.SIGNATURE.matcher(name).matches()
            && written.add(name)) {
          out.putNextEntry(new ZipEntry(name));
          try (InputStream in = zip.getInputStream(entry)) {
            in.transferTo(out);
          }
        }
      }
    }
  }
}
