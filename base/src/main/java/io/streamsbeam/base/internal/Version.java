package io.streamsbeam.base.internal;

import java.util.Objects;
import org.apache.beam.sdk.util.ReleaseInfo;

/** The versions of what this process runs. */
public final class Version {
  private Version() {}

  /** This release, or "dev" outside a packaged product. */
  public static String current() {
    return Objects.requireNonNullElse(Version.class.getPackage().getImplementationVersion(), "dev");
  }

  public static String beam() {
    return ReleaseInfo.getReleaseInfo().getVersion();
  }
}
