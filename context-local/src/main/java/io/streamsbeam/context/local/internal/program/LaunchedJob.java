package io.streamsbeam.context.local.internal.program;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.bundle.internal.BundleFile;
import io.streamsbeam.bundle.internal.DeclaredSecret;
import io.streamsbeam.bundle.internal.Overlay;
import io.streamsbeam.context.local.internal.host.HostedJob;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.store.internal.Failures;
import io.streamsbeam.store.internal.Handover;
import io.streamsbeam.store.internal.JobClaim;
import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.store.internal.JobSetup;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.Submission;
import io.streamsbeam.translator.internal.BundleRequest;
import io.streamsbeam.translator.internal.BundleSubmission;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** The start of a job in a JVM that a launcher has started for it alone. */
final class LaunchedJob {
  private static final int KILLED = 137;

  private LaunchedJob() {}

  /** Empty if the job could not start. Its folder then says why. */
  static Optional<JobHandle> start(
      Path path, boolean attached, Path bundle, Map<String, String> environment) {
    JobFolder folder =
        JobFolder.open(path)
            .orElseThrow(() -> StreamsException.input(UserText.quote(path) + " holds no job."));
    try {
      Map<String, String> secrets = Handover.receive(System.in);
      if (attached) {
        dieWithLauncher(System.in);
      } else {
        // The log is then the only place that they lead to, and it is rotated.
        System.setOut(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8));
        System.setErr(System.out);
      }
      System.setIn(InputStream.nullInputStream());
      return start(JobClaim.toRun(folder), () -> open(folder, bundle, secrets, environment));
    } catch (IOException e) {
      throw folder.files().unusable(e);
    }
  }

  private static Optional<JobHandle> start(JobClaim claim, Supplier<Submission> submission)
      throws IOException {
    try {
      return Optional.of(HostedJob.startAlone(claim, submission.get()));
    } catch (RuntimeException | Error e) {
      try (claim) {
        claim.finish(Failures.beforeStart(claim.job(), e));
      }
      return Optional.empty();
    }
  }

  private static Submission open(
      JobFolder folder, Path bundle, Map<String, String> secrets, Map<String, String> environment) {
    JobSetup setup = folder.record().setup();
    BundleRequest request =
        new BundleRequest(
            Map.of(),
            Overlay.parse(setup.overlay()),
            List.of(),
            /* detached= */ false,
            environment);
    Submission submission = BundleSubmission.open(bundle, request.withSecrets(secrets));
    for (DeclaredSecret secret : BundleFile.open(bundle).manifest().secrets()) {
      if (setup.secrets().contains(secret.name())
          && !submission.secrets().containsKey(secret.name())) {
        throw StreamsException.input(
            "Job %s needs a secret, which is never stored. Give --%s again%s."
                .formatted(
                    folder.id(),
                    secret.name(),
                    secret.variable().isEmpty() ? "" : ", or set " + secret.variable()));
      }
    }
    return submission;
  }

  /** Killing the process that a job is attached to kills the job, in whichever JVM it runs. */
  private static void dieWithLauncher(InputStream pipe) {
    Runnable untilClosed =
        () -> {
          try {
            pipe.transferTo(OutputStream.nullOutputStream());
          } catch (IOException closed) {
            // As good as its end.
          }
          Runtime.getRuntime().halt(KILLED);
        };
    Thread thread = new Thread(untilClosed, "streams-beam-launcher");
    thread.setDaemon(true);
    thread.start();
  }
}
