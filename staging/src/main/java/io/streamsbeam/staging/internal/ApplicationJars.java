package io.streamsbeam.staging.internal;

import io.streamsbeam.base.internal.StateHome;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.base.internal.Version;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** An application's jars, with those that their manifests name, and without a Beam of their own. */
public final class ApplicationJars {
  private final Optional<Toolkit> toolkit = Toolkit.running();
  private final Set<Path> seen = new HashSet<>();
  private final List<InspectedJar> jars = new ArrayList<>();
  private final List<Path> folders = new ArrayList<>();
  private final Map<String, String> environment;

  private ApplicationJars(Map<String, String> environment) {
    this.environment = environment;
  }

  /** Refuses a file that is no jar. Leaves out the runner's own jars. */
  public static ApplicationJars of(List<Path> entries, Map<String, String> environment) {
    ApplicationJars application = new ApplicationJars(environment);
    entries.forEach(application::add);
    return application;
  }

  private void add(Path entry) {
    Path real;
    try {
      real = entry.toRealPath();
    } catch (IOException e) {
      throw StreamsException.input(
          "Cannot read " + UserText.quote(entry) + ": " + UserPaths.reason(e) + ". Check the path.",
          e);
    }
    if (!seen.add(real) || toolkit.filter(ours -> ours.contains(real)).isPresent()) {
      return;
    }
    if (Files.isDirectory(real)) {
      folders.add(real);
    } else {
      InspectedJar jar = InspectedJar.of(real);
      jars.add(jar);
      jar.classPath().forEach(this::add);
    }
  }

  /** The jars to load, in order. One that holds Beam is replaced by a filtered copy. */
  public List<Path> classPath() {
    boolean filtering = jars.stream().anyMatch(InspectedJar::hides);
    List<Path> classPath = new ArrayList<>();
    for (InspectedJar jar : jars) {
      // The JVM would follow a Class-Path to the jars as they were.
      if (!jar.hides() && (!filtering || jar.classPath().isEmpty())) {
        classPath.add(jar.file());
      } else if (jar.sample() != null || !jar.folders().isEmpty()) {
        classPath.add(new FilteredCopies(StateHome.of(environment).resolve("cache/jars")).of(jar));
      }
    }
    return classPath;
  }

  /** As {@link #classPath}, for another machine: folders are packed into jars. */
  List<Path> portableClassPath() {
    List<Path> classPath = classPath();
    folders.forEach(folder -> classPath.add(FolderJars.pack(folder)));
    return classPath;
  }

  boolean areVisibleTo(ClassLoader loader) {
    return jars.stream()
        .map(InspectedJar::sample)
        .allMatch(sample -> sample == null || loader.getResource(sample) != null);
  }

  /** The version of a Beam in the jars, if it is not ours. */
  public Optional<String> otherBeam() {
    return withOtherBeam().map(InspectedJar::beamVersion);
  }

  public Optional<String> warning() {
    return withOtherBeam()
        .map(
            jar ->
                "%s holds Beam %s, but the application runs on the runner's Beam %s."
                    .formatted(UserPaths.fileName(jar.file()), jar.beamVersion(), Version.beam()));
  }

  private Optional<InspectedJar> withOtherBeam() {
    return jars.stream()
        .filter(jar -> jar.beamVersion() != null && !Version.beam().equals(jar.beamVersion()))
        .findFirst();
  }
}
