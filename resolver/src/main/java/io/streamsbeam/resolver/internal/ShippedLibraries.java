package io.streamsbeam.resolver.internal;

import java.util.List;
import java.util.Optional;
import org.eclipse.aether.artifact.Artifact;
import org.eclipse.aether.util.version.GenericVersionScheme;
import org.eclipse.aether.version.InvalidVersionSpecificationException;
import org.eclipse.aether.version.VersionScheme;

/** The libraries that every job has already, by their paths in a Maven repository. */
record ShippedLibraries(List<String> paths) {
  /**
   * Short names are tested with ours. Other coordinates get the later version, or the one they
   * name.
   */
  boolean serve(Artifact artifact, Artifact neededBy, Requests requests) {
    return versionOf(artifact)
        .map(ours -> compare(ours, artifact.getVersion()))
        .filter(
            order ->
                order == 0
                    || !requests.namesExactly(neededBy)
                    || (order > 0 && !requests.namesExactly(artifact)))
        .isPresent();
  }

  private Optional<String> versionOf(Artifact artifact) {
    String folder =
        "/" + artifact.getGroupId().replace('.', '/') + "/" + artifact.getArtifactId() + "/";
    return paths.stream()
        .filter(path -> path.contains(folder) && artifact.getClassifier().isEmpty())
        .map(path -> path.substring(path.indexOf(folder) + folder.length()).split("/", -1))
        .filter(rest -> rest.length == 2)
        .map(rest -> rest[0])
        .findFirst();
  }

  private static int compare(String one, String other) {
    try {
      VersionScheme scheme = new GenericVersionScheme();
      return scheme.parseVersion(one).compareTo(scheme.parseVersion(other));
    } catch (InvalidVersionSpecificationException e) {
      throw new IllegalArgumentException(e);
    }
  }
}
