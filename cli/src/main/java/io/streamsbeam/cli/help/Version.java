package io.streamsbeam.cli.help;

import java.util.Objects;
import org.apache.beam.sdk.util.ReleaseInfo;
import picocli.CommandLine.IVersionProvider;

/** What {@code --version} prints. */
public final class Version implements IVersionProvider {
  @Override
  public String[] getVersion() {
    String ours = Version.class.getPackage().getImplementationVersion();
    return new String[] {
      "streams-beam %s (Apache Beam %s, Java %s)"
          .formatted(
              Objects.requireNonNullElse(ours, "unpackaged"),
              ReleaseInfo.getReleaseInfo().getSdkVersion(),
              System.getProperty("java.version"))
    };
  }
}
