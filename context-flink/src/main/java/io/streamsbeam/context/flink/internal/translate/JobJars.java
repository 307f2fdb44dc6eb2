package io.streamsbeam.context.flink.internal.translate;

import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.StreamsPipelineOptions;
import io.streamsbeam.staging.internal.ApplicationJars;
import io.streamsbeam.staging.internal.Toolkit;
import io.streamsbeam.translator.context.Submission;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The class path that a job takes along: everything but Flink, which the cluster has. */
public final class JobJars {
  /** One class of each jar that a job needs beyond those of a bundle. */
  private static final List<String> MARKERS =
      List.of(
          JobJars.class.getName(),
          "org.apache.beam.runners.flink.FlinkRunner",
          "org.apache.beam.runners.fnexecution.provisioning.JobInfo",
          "org.apache.beam.runners.jobsubmission.PortablePipelineResult",
          "org.apache.beam.fn.harness.FnHarness",
          "org.github.jamm.MemoryMeter");

  private JobJars() {}

  /** Ours come first, as they do in the submitting process. */
  public static List<Path> of(Submission submission) {
    String folder = submission.options().as(StreamsPipelineOptions.class).getBeamToolkitDir();
    Toolkit toolkit =
        Toolkit.find(folder, submission.environment())
            .orElseThrow(
                () ->
                    StreamsException.input(
                        "Task managers need the runner's jars. Set --beamToolkitDir to the"
                            + " com.ibm.streams.beam folder of an installation."));
    Set<Path> jars =
        new LinkedHashSet<>(
            ApplicationJars.of(submission.program().jars(), submission.environment())
                .runtimeOf(toolkit));
    // Only the engine uses it, and Flink has a build of its own with the same class names.
    jars.removeIf(jar -> jar.getFileName().toString().startsWith("rocksdbjni-"));
    MARKERS.forEach(marker -> jars.add(jarOf(marker)));
    jars.addAll(submission.program().jars());
    return List.copyOf(jars);
  }

  private static Path jarOf(String className) {
    try {
      Class<?> type = Class.forName(className, false, JobJars.class.getClassLoader());
      return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
    } catch (ClassNotFoundException | URISyntaxException e) {
      throw new IllegalStateException("The FLINK context lacks the jar of " + className, e);
    }
  }
}
