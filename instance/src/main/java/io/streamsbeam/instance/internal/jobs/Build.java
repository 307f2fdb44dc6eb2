package io.streamsbeam.instance.internal.jobs;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One build.
 *
 * @param status in the words of IBM's build services
 * @param bundleId the upload that it made, once it is built
 */
public record Build(
    String id, String name, String status, List<String> messages, @Nullable String bundleId) {
  static final String CREATED = "created";
  static final String BUILT = "built";
  static final String FAILED = "failed";

  /** The file name under which clients save what was built. */
  public static final String ARTIFACT_NAME = "streamsbeam.Main.sab";

  public boolean awaitsArchive() {
    return status.equals(CREATED);
  }
}
