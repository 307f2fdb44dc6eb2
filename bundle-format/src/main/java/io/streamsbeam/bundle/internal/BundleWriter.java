package io.streamsbeam.bundle.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.streamsbeam.base.internal.AtomicFile;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.Version;
import io.streamsbeam.plan.internal.JobGraph;
import io.streamsbeam.plan.internal.PlanJson;
import io.streamsbeam.staging.internal.Staging;
import io.streamsbeam.staging.internal.StoredEntry;
import io.streamsbeam.translator.internal.boot.BundleBoot;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.jar.JarFile;
import java.util.zip.ZipOutputStream;

/** Writes a bundle. Nothing in it is compressed again: it is mostly jars. */
public final class BundleWriter {
  private static final String WHAT = "The bundle";

  /**
   * A translated job.
   *
   * @param options without secrets
   */
  public record Job(
      String name,
      JobGraph graph,
      boolean bounded,
      OptionValues options,
      List<Parameter> parameters,
      List<DeclaredSecret> secrets) {}

  private BundleWriter() {}

  /** Replaces the file at once, or not at all. */
  public static void write(Job job, Staging staging, Path file) throws IOException {
    Map<String, Path> files = new LinkedHashMap<>();
    staging.runtime().forEach((path, jar) -> files.put(BundleManifest.RUNTIME + plain(path), jar));
    int number = 0;
    for (Path jar : staging.jars()) {
      files.put(BundleManifest.JARS + ++number + "/" + plain(UserPaths.fileName(jar)), jar);
    }
    staging.files().forEach((path, staged) -> files.put(BundleManifest.FILES + path, staged));
    List<Long> sizes = new ArrayList<>();
    for (Path source : files.values()) {
      sizes.add(Files.size(source));
    }
    BundleManifest.checkLimits(sizes, WHAT);

    List<StoredEntry> entries = ownEntries(job);
    for (Map.Entry<String, Path> source : files.entrySet()) {
      entries.add(StoredEntry.of(source.getKey(), source.getValue()));
    }
    byte[] manifest = manifest(job, entries).toBytes();
    ByteArrayOutputStream header = new ByteArrayOutputStream();
    // Read back, so that a bundle past a limit is refused while its sources still exist.
    JarHeader.of(BundleManifest.parse(manifest, WHAT), manifest).write(header);
    entries.add(0, StoredEntry.of(JarFile.MANIFEST_NAME, header.toByteArray()));
    entries.add(1, StoredEntry.of(BundleManifest.PATH, manifest));
    AtomicFile.writeLarge(
        file,
        out -> {
          try (ZipOutputStream zip = new ZipOutputStream(out)) {
            for (StoredEntry entry : entries) {
              entry.writeTo(zip);
            }
          }
        });
  }

  /** A jar's name must suit any locale, and the list in the jar manifest. */
  private static String plain(String path) {
    return path.replace(File.separatorChar, '/').replaceAll("[^\\w./+-]", "_");
  }

  private static List<StoredEntry> ownEntries(Job job) throws IOException {
    List<StoredEntry> entries = new ArrayList<>();
    for (Class<?> type : BundleBoot.classes()) {
      String path = type.getName().replace('.', '/') + ".class";
      try (InputStream in = requireNonNull(type.getResourceAsStream("/" + path), path)) {
        entries.add(StoredEntry.of(path, in.readAllBytes()));
      }
    }
    byte[] plan = PlanJson.toJson(job.graph().plan()).toString().getBytes(UTF_8);
    entries.add(StoredEntry.of(BundleManifest.PIPELINE, job.graph().pipeline().toByteArray()));
    entries.add(StoredEntry.of(BundleManifest.PLAN, plan));
    entries.add(StoredEntry.of(BundleManifest.OPTIONS, job.options().toBytes()));
    return entries;
  }

  private static BundleManifest manifest(Job job, List<StoredEntry> entries) {
    return new BundleManifest(
        BundleManifest.FORMAT_VERSION,
        job.name(),
        Instant.now().truncatedTo(ChronoUnit.SECONDS).toString(),
        new BundleManifest.BuiltWith(
            Version.current(), Version.beam(), System.getProperty("java.version")),
        job.bounded(),
        job.parameters(),
        job.secrets(),
        entries.stream()
            .map(entry -> new BundleManifest.Entry(entry.path(), entry.size(), entry.sha256()))
            .toList());
  }
}
