package io.streamsbeam.translator.internal;

import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.translator.context.StartingState;
import io.streamsbeam.translator.context.Submission;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.apache.beam.sdk.Pipeline;

/** What a bundle of ours and one of IBM's have in common on their way to a context. */
abstract class FileSubmission implements Submission {
  private final Path file;
  private final BundleRequest request;

  FileSubmission(Path file, BundleRequest request) {
    this.file = file;
    this.request = request;
  }

  @Override
  public Path bundle() {
    return file;
  }

  @Override
  public String applicationName() {
    return UserPaths.fileName(file).replaceFirst("(?i)\\.sab$", "");
  }

  @Override
  public boolean detached() {
    return request.detached();
  }

  @Override
  public Optional<StartingState> startingState() {
    return Optional.ofNullable(request.state());
  }

  @Override
  public Map<String, String> environment() {
    return request.environment();
  }

  @Override
  public Optional<Pipeline> pipeline() {
    return Optional.empty();
  }

  @Override
  public String jobName() {
    return UserText.strip(options().getJobName());
  }
}
