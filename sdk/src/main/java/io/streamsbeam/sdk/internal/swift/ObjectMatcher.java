package io.streamsbeam.sdk.internal.swift;

import io.streamsbeam.base.internal.Glob;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.beam.sdk.io.fs.MatchResult;
import org.apache.beam.sdk.io.fs.MatchResult.Metadata;
import org.apache.beam.sdk.io.fs.MatchResult.Status;

/** Finds the objects that a name or a glob stands for. */
final class ObjectMatcher {
  private final SwiftAccount account;

  ObjectMatcher(SwiftAccount account) {
    this.account = account;
  }

  /** An object of exactly that name wins: Beam passes the names that it got back as patterns. */
  MatchResult match(SwiftResourceId spec) throws IOException {
    if (spec.isDirectory()) {
      account.requireContainer(spec);
      return notFound(spec + " is a logical directory. For the objects in it, use " + spec + "*");
    }
    Optional<StoredObject> exact = account.find(spec);
    if (exact.isPresent() && !exact.get().isDirectoryMarker()) {
      return MatchResult.create(Status.OK, List.of(metadata(exact.get())));
    }
    Glob glob = new Glob(spec.name());
    if (glob.prefix().equals(spec.name())) {
      return notFound("There is no object " + spec);
    }
    List<Metadata> matches = new ArrayList<>();
    account.list(
        new SwiftResourceId(spec.container(), glob.prefix()),
        listed -> {
          if (!listed.isDirectoryMarker() && glob.matches(listed.id().name())) {
            // A listing gives 0 as the size of a dynamic large object and of a symbolic link.
            (listed.size() == 0 ? account.find(listed.id()) : Optional.of(listed))
                .ifPresent(object -> matches.add(metadata(object)));
          }
        });
    return matches.isEmpty()
        ? notFound("No object matches " + spec)
        : MatchResult.create(Status.OK, matches);
  }

  private static MatchResult notFound(String message) {
    return MatchResult.create(Status.NOT_FOUND, new FileNotFoundException(message));
  }

  private static Metadata metadata(StoredObject object) {
    return Metadata.builder()
        .setResourceId(object.id())
        .setSizeBytes(object.size())
        .setLastModifiedMillis(object.modified().toEpochMilli())
        .setIsReadSeekEfficient(true)
        .build();
  }
}
