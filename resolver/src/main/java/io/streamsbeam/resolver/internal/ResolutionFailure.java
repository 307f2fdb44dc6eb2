package io.streamsbeam.resolver.internal;

import io.streamsbeam.sdk.StreamsException;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.List;
import org.eclipse.aether.artifact.Artifact;
import org.eclipse.aether.repository.RemoteRepository;
import org.eclipse.aether.transfer.ArtifactNotFoundException;
import org.eclipse.aether.transfer.ArtifactTransferException;
import org.eclipse.aether.transfer.ChecksumFailureException;
import org.eclipse.aether.transfer.RepositoryOfflineException;

/** Makes one line of the resolver's nested exceptions. */
final class ResolutionFailure {
  private ResolutionFailure() {}

  static StreamsException explain(Exception thrown) {
    List<Throwable> chain = new ArrayList<>();
    for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
      chain.add(cause);
    }
    Throwable root = chain.get(chain.size() - 1);
    String reason = withoutUser(String.valueOf(root.getMessage()).strip().replaceAll("\\s+", " "));
    for (Throwable cause : chain) {
      if (cause instanceof ArtifactTransferException transfer) {
        return explain(transfer, root, reason);
      }
    }
    return StreamsException.input("--with-deps: " + reason, thrown);
  }

  private static StreamsException explain(
      ArtifactTransferException failed, Throwable root, String reason) {
    Artifact artifact = failed.getArtifact();
    String name =
        artifact.getGroupId() + ":" + artifact.getArtifactId() + ":" + artifact.getVersion();
    RemoteRepository repository = failed.getRepository();
    String place =
        repository == null
            ? "any repository"
            : repository.getId() + " (" + withoutUser(repository.getUrl()) + ")";
    if (root instanceof RepositoryOfflineException) {
      return StreamsException.service(
          "--with-deps: %s is not in the local repository, and Maven is set to be offline."
              .formatted(name));
    }
    if (failed instanceof ArtifactNotFoundException) {
      return StreamsException.input(
          "--with-deps: %s is not in %s. Check the name and the version, or add its repository to settings.xml."
              .formatted(name, place));
    }
    if (root instanceof ChecksumFailureException) {
      return StreamsException.service(
          "--with-deps: %s from %s cannot be trusted: %s.".formatted(name, place, reason));
    }
    return StreamsException.service(
        "--with-deps: Cannot fetch %s from %s: %s. Check the network, and the mirrors, proxies and servers in settings.xml."
            .formatted(
                name, place, root instanceof UnknownHostException ? "unknown host" : reason));
  }

  private static String withoutUser(String text) {
    return text.replaceAll("://[^/\\s]*@", "://");
  }
}
