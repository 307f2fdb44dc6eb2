package io.streamsbeam.translator.internal.staging;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.zip.ZipOutputStream;

/** The application's jars and files that go with a job. */
public interface Staging {
  /** In class path order. */
  List<Path> jars();

  /** By the path under which {@code streams://} shows them. */
  Map<String, Path> files();

  /**
   * Packs the files for a JVM that shares no folder with this one, and has the jar on its class
   * path.
   *
   * @return the value for {@link io.streamsbeam.sdk.internal.staged.StagedFileOptions}
   */
  default Map<String, String> writeFilesJar(Path jar) throws IOException {
    // Jobs may share a class loader, as in a worker pool.
    String folder = "streams-beam-files/" + UUID.randomUUID() + "/";
    Map<String, String> resources = new TreeMap<>();
    try (ZipOutputStream out =
        new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(jar)))) {
      for (Map.Entry<String, Path> file : files().entrySet()) {
        String resource = folder + resources.size();
        StoredEntry.of(resource, file.getValue()).writeTo(out);
        resources.put(file.getKey(), resource);
      }
    }
    return resources;
  }
}
