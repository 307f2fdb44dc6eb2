package io.streamsbeam.instance.internal.jobs;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.bundle.internal.BundleFile;
import io.streamsbeam.instance.internal.http.Refusal;
import io.streamsbeam.instance.internal.jobs.Uploads.Scratch;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The build service. Nothing is compiled: a build takes our bundle out of its archive. */
public final class Builds {
  private static final String RECORD = ".build.json";
  private static final int LONGEST_NAME = 1000;

  private final Uploads uploads;

  public Builds(Uploads uploads) {
    this.uploads = uploads;
  }

  /** A build that waits for its archive. */
  public Build create(@Nullable String name) throws IOException {
    String given = Objects.requireNonNullElse(name, "build");
    if (given.length() > LONGEST_NAME) {
      throw Refusal.badRequest("A build's name may have " + LONGEST_NAME + " characters at most.");
    }
    return save(new Build(Uploads.newId(), given, Build.CREATED, List.of(), null));
  }

  public Build run(Build build, Path archive) throws IOException {
    try (Scratch bundle = uploads.scratch()) {
      if (!ArchiveEntry.extract(
          archive, BundleFile.IN_BUILD_ARCHIVE, bundle.path(), uploads.limit())) {
        List<String> messages =
            List.of(
                "This is a streams-beam instance. It runs Beam applications, and cannot compile SPL.",
                "The archive lacks %s. Write one with: streams-beam bundle --buildArchive=FILE"
                    .formatted(BundleFile.IN_BUILD_ARCHIVE));
        return save(new Build(build.id(), build.name(), Build.FAILED, messages, null));
      }
      List<String> messages = List.of("Took the bundle from " + BundleFile.IN_BUILD_ARCHIVE + ".");
      String bundleId = uploads.keepBundle(bundle);
      return save(new Build(build.id(), build.name(), Build.BUILT, messages, bundleId));
    }
  }

  public Build find(String id) throws IOException {
    return uploads
        .use(id, RECORD)
        .flatMap(file -> new RecordFile<>(file, Build.class).read())
        .orElseThrow(() -> gone("There is no build " + UserText.quote(id)));
  }

  /** The bundle that the build made. */
  public Path artifact(String buildId) throws IOException {
    String bundleId = find(buildId).bundleId();
    if (bundleId == null) {
      throw Refusal.notFound("Build " + buildId + " made no bundle. Read its messages.");
    }
    return uploads.bundle(bundleId).orElseThrow(() -> gone("The build's bundle is gone"));
  }

  public void delete(String id) throws IOException {
    stored(find(id)).delete();
  }

  private static Refusal gone(String what) {
    return Refusal.notFound(
        "%s. Builds are kept for %d minutes after their last use."
            .formatted(what, Uploads.KEPT_AFTER_USE.toMinutes()));
  }

  private Build save(Build build) throws IOException {
    stored(build).write(build);
    return build;
  }

  private RecordFile<Build> stored(Build build) {
    return new RecordFile<>(uploads.file(build.id(), RECORD), Build.class);
  }
}
