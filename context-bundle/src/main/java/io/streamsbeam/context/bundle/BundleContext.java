package io.streamsbeam.context.bundle;

import static io.streamsbeam.base.internal.UserText.quote;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonParser;
import io.streamsbeam.base.internal.AtomicFile;
import io.streamsbeam.base.internal.Notices;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.bundle.internal.BundleFile;
import io.streamsbeam.context.bundle.internal.BuildArchive;
import io.streamsbeam.context.bundle.internal.SplApplication;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.StreamsPipelineOptions;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.StreamsContext;
import io.streamsbeam.translator.context.Submission;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes the bundle, its job configuration overlay and, if asked, the SPL build archive. */
public final class BundleContext implements StreamsContext {
  static final String NAME = "BUNDLE";

  private static final Logger LOG = LoggerFactory.getLogger(BundleContext.class);

  private interface Writing {
    void to(Path file) throws IOException;
  }

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public boolean runsJobs() {
    return false;
  }

  @Override
  public JobHandle submit(Submission submission) {
    StreamsPipelineOptions options = submission.options().as(StreamsPipelineOptions.class);
    Path bundle = bundleFile(submission, UserText.given(options.getBundleFile()));
    String stem = UserPaths.fileName(bundle).replaceFirst("(?i)\\.sab$", "");
    Path overlay = UserPaths.resolve(bundle.resolveSibling(""), stem + "_JobConfig.json");
    String archiveOption = UserText.given(options.getBuildArchive());
    Path archive =
        archiveOption == null ? null : UserPaths.parse(archiveOption, "--buildArchive").normalize();
    if (bundle.equals(archive)) {
      throw StreamsException.input("--buildArchive names the bundle itself. Choose another file.");
    }

    refuseToReplaceOtherFile(bundle);
    AtomicFile.sweep(bundle.resolveSibling(""));
    write(bundle, submission.program()::writeBundle);
    write(overlay, file -> AtomicFile.writeText(file, forEditing(submission.overlay())));
    Notices.print("Wrote " + quote(bundle) + " and " + quote(UserPaths.fileName(overlay)) + ".");
    if (archive != null) {
      SplApplication application = SplApplication.hosting(bundle);
      write(
          archive,
          file -> AtomicFile.writeLarge(file, out -> BuildArchive.write(application, out)));
      Notices.print("Wrote " + quote(archive) + ".");
    }
    return new WrittenBundle(UserPaths.text(bundle), submission.jobName(), Instant.now());
  }

  private static Path bundleFile(Submission submission, @Nullable String given) {
    Path place = UserPaths.parse(given == null ? "." : given, "--bundleFile").normalize();
    boolean folder = Files.isDirectory(place) || (given != null && given.endsWith("/"));
    return folder ? UserPaths.resolve(place, submission.applicationName() + ".sab") : place;
  }

  /** A slip such as naming the application's jar must not destroy it. */
  private static void refuseToReplaceOtherFile(Path file) {
    if (file.toFile().length() > 0
        && !UserPaths.fileName(file).toLowerCase(Locale.ROOT).endsWith(".sab")) {
      try {
        BundleFile.open(file);
      } catch (StreamsException notABundle) {
        throw StreamsException.input(
            quote(file) + " exists, and is no bundle. Choose another name, or delete it.",
            notABundle);
      }
    }
  }

  private static String forEditing(String json) {
    Gson gson = new GsonBuilder().setPrettyPrinting().disableHtmlEscaping().create();
    return gson.toJson(JsonParser.parseString(json)) + "\n";
  }

  private static void write(Path file, Writing writing) {
    LOG.info("Writing {}.", file);
    try {
      writing.to(file);
    } catch (IOException e) {
      throw StreamsException.input(
          "Cannot write %s: %s. Make room, or choose another place."
              .formatted(quote(file), UserPaths.reason(e)),
          e);
    }
  }
}
