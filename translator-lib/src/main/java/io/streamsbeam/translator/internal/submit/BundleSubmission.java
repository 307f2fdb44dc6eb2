package io.streamsbeam.translator.internal.submit;

import io.streamsbeam.base.internal.AtomicFile;
import io.streamsbeam.plan.internal.JobGraph;
import io.streamsbeam.translator.internal.boot.BundleBoot;
import io.streamsbeam.translator.internal.bundle.BundleFile;
import io.streamsbeam.translator.internal.bundle.BundleManifest;
import io.streamsbeam.translator.internal.job.Secrets;
import io.streamsbeam.translator.internal.staging.Staging;
import io.streamsbeam.translator.internal.trace.Logging;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.beam.sdk.options.PipelineOptions;

/** A bundle that was built earlier, on its way to a context or running in its own JVM. */
public final class BundleSubmission extends FileSubmission {
  private final BundleFile bundle;
  private final BundleSettings settings;
  private final PipelineOptions options;
  private final Staging staging = new Unpacked();

  private BundleSubmission(BundleFile bundle, BundleRequest request) {
    super(bundle.path(), request);
    this.bundle = bundle;
    settings = new BundleSettings(bundle.manifest(), bundle.options(), request);
    options = settings.forSubmitter();
  }

  /** Checks the bundle's sums, and the request against its parameters. */
  public static JobSubmission open(Path file, BundleRequest request) {
    Logging.useDefaults();
    JobSubmission submission =
        BundleFile.isForeign(file)
            ? new ForeignSubmission(file, request)
            : new BundleSubmission(BundleFile.open(file).verify(), request);
    Logging.translating(submission.options());
    return submission;
  }

  @Override
  public PipelineOptions options() {
    return options;
  }

  @Override
  public Map<String, String> parameters() {
    return settings.parameters();
  }

  @Override
  public String overlay() {
    return settings.toOverlay(options);
  }

  @Override
  public Secrets secrets() {
    return settings.secrets();
  }

  @Override
  public JobGraph graph() {
    return bundle.graph();
  }

  @Override
  public boolean bounded() {
    return bundle.manifest().bounded();
  }

  @Override
  public PipelineOptions jobOptions() {
    return settings.forJob();
  }

  @Override
  public Staging staging() {
    return staging;
  }

  @Override
  public boolean runsInThisJvm() {
    return BundleBoot.startedFrom(bundle.path());
  }

  @Override
  public void writeBundle(Path file) throws IOException {
    AtomicFile.copy(bundle.path(), file);
  }

  private final class Unpacked implements Staging {
    private final Map<String, Map<String, Path>> folders = new ConcurrentHashMap<>();

    @Override
    public List<Path> jars() {
      return List.copyOf(folders.computeIfAbsent(BundleManifest.JARS, bundle::unpack).values());
    }

    @Override
    public Map<String, Path> files() {
      return folders.computeIfAbsent(BundleManifest.FILES, bundle::unpack);
    }
  }
}
