package io.streamsbeam.cli.internal.help;

import io.streamsbeam.base.internal.Version;
import picocli.CommandLine.IVersionProvider;

/** What {@code --version} prints. */
public final class VersionText implements IVersionProvider {
  @Override
  public String[] getVersion() {
    return new String[] {
      "streams-beam %s (Apache Beam %s, Java %s)"
          .formatted(Version.current(), Version.beam(), System.getProperty("java.version"))
    };
  }
}
