package io.streamsbeam.resolver.internal;

import static io.streamsbeam.base.internal.UserText.quote;

import io.streamsbeam.base.internal.UserChoice;
import io.streamsbeam.base.internal.Version;
import io.streamsbeam.sdk.StreamsException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.eclipse.aether.artifact.Artifact;
import org.eclipse.aether.artifact.DefaultArtifact;
import org.eclipse.aether.graph.Dependency;
import org.eclipse.aether.graph.Exclusion;
import org.eclipse.aether.util.artifact.ArtifactIdUtils;

/** What the user asked for: Maven coordinates and short names. */
record Requests(List<Artifact> coordinates, Set<ShortName> names) {
  private static final String COORDINATES =
      "(\\w[\\w.-]*:){2,4}(\\w[\\w.+-]*|[\\[(][\\w.,+\\[\\]()-]+)";

  /** The tool's own Beam serves every application, so no other is fetched. */
  private static final List<Exclusion> BEAM_CORE =
      Stream.of(
              "sdks-java-core",
              "runners-core-java",
              "runners-direct-java",
              "sdks-java-harness",
              "sdks-java-expansion-service",
              "model-pipeline",
              "model-fn-execution",
              "model-job-management")
          .map(name -> exclusion("org.apache.beam:beam-" + name))
          .toList();

  static Requests parse(List<String> words) {
    List<Artifact> coordinates = new ArrayList<>();
    Set<ShortName> names = EnumSet.noneOf(ShortName.class);
    for (String word : words) {
      if (word.contains(":")) {
        coordinates.add(artifact(word));
      } else {
        names.add(shortName(word));
      }
    }
    return new Requests(coordinates, names);
  }

  /** Coordinates come first, so that a version which the user names replaces a short name's. */
  List<Dependency> dependencies() {
    Map<String, Dependency> all = new LinkedHashMap<>();
    for (Artifact artifact : coordinates) {
      Dependency earlier = all.put(id(artifact), new Dependency(artifact, "runtime"));
      if (earlier != null && !earlier.getArtifact().equals(artifact)) {
        throw StreamsException.input(
            "--with-deps names versions %s and %s of %s. Give one of them."
                .formatted(
                    earlier.getArtifact().getVersion(),
                    artifact.getVersion(),
                    artifact.getArtifactId()));
      }
    }
    for (ShortName name : names) {
      for (Dependency part : name.dependencies()) {
        all.merge(
            id(part.getArtifact()), part, (first, next) -> next.setArtifact(first.getArtifact()));
      }
    }
    return all.values().stream().map(Requests::withoutBeamCore).toList();
  }

  boolean namesExactly(Artifact artifact) {
    return coordinates.stream().anyMatch(named -> id(named).equals(id(artifact)));
  }

  static Exclusion exclusion(String groupAndArtifact) {
    String[] parts = groupAndArtifact.split(":", 2);
    return new Exclusion(parts[0], parts[1], "*", "*");
  }

  private static Dependency withoutBeamCore(Dependency dependency) {
    return dependency.setExclusions(
        Stream.concat(dependency.getExclusions().stream(), BEAM_CORE.stream()).toList());
  }

  private static String id(Artifact artifact) {
    return ArtifactIdUtils.toVersionlessId(artifact);
  }

  private static Artifact artifact(String word) {
    String complete =
        word.matches("org\\.apache\\.beam:[^:]+") ? word + ":" + Version.beam() : word;
    if (!complete.matches(COORDINATES)) {
      throw StreamsException.input(
          "--with-deps: " + quote(word) + " is not of the form GROUP:ARTIFACT:VERSION.");
    }
    return new DefaultArtifact(complete);
  }

  private static ShortName shortName(String word) {
    List<String> known = Stream.of(ShortName.values()).map(ShortName::typed).sorted().toList();
    return UserChoice.find(word, known)
        .map(name -> ShortName.valueOf(name.toUpperCase(Locale.ROOT)))
        .orElseThrow(
            () ->
                StreamsException.input(
                    word.endsWith(".jar")
                        ? "--with-deps: " + quote(word) + " is a file. Give it with --jarsToStage."
                        : "--with-deps: %s is unknown.%s Give GROUP:ARTIFACT:VERSION, or one of %s."
                            .formatted(
                                quote(word),
                                UserChoice.suggestion(word, known),
                                String.join(", ", known))));
  }
}
