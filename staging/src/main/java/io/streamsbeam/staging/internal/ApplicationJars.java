package io.streamsbeam.staging.internal;

import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.base.internal.Version;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An application's jars, with those that their manifests name, and without a Beam of their own. */
public final class ApplicationJars {
  private final Optional<Toolkit> toolkit = Toolkit.running();
  private final Set<Path> seen = new HashSet<>();
  private final List<InspectedJar> jars = new ArrayList<>();
  private final List<Path> leadingFolders = new ArrayList<>();
  private final List<Path> folders = new ArrayList<>();
  private final JarCache cache;
  private @Nullable SharedLibraries shared;

  private ApplicationJars(Map<String, String> environment) {
    cache = new JarCache(environment);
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
      (jars.isEmpty() ? leadingFolders : folders).add(real);
    } else {
      InspectedJar jar = InspectedJar.of(real);
      if (NestedJars.classesFolder(jar.manifest()).isEmpty()) {
        jars.add(jar);
      } else {
        NestedJars.of(jar, cache).forEach(this::add);
      }
      jar.classPath().forEach(this::add);
    }
  }

  /** The jars to load, in order. One that holds Beam is replaced by a filtered copy. */
  public List<Path> classPath() {
    return classPath(List.of());
  }

  private List<Path> classPath(List<Path> runtime) {
    IdentityHashMap<InspectedJar, List<Library>> doubles = new IdentityHashMap<>();
    for (InspectedJar jar : jars) {
      doubles.put(
          jar,
          runtime.stream()
              .map(Library::at)
              .filter(ours -> ours.sharedWith(jar).isPresent())
              .toList());
    }
    boolean filtering = jars.stream().anyMatch(InspectedJar::hides);
    List<Path> classPath = new ArrayList<>();
    for (InspectedJar jar : jars) {
      List<Library> doubled = doubles.getOrDefault(jar, List.of());
      if (!doubled.isEmpty()) {
        FilteredCopies.beside(doubled, jar, cache).ifPresent(classPath::add);
      } else if (!jar.hides() && (!filtering || jar.classPath().isEmpty())) {
        classPath.add(jar.file());
      } else if (jar.sample() != null || !jar.folders().isEmpty()) {
        // Also for its Class-Path, which the JVM would follow to the jars as they were.
        classPath.add(FilteredCopies.of(jar, cache));
      }
    }
    return classPath;
  }

  /**
   * As {@link #classPath}, for another machine: folders become jars, and what the runtime has stays
   * behind.
   */
  List<Path> portableClassPath(List<Path> runtime) {
    List<Path> classPath = new ArrayList<>();
    leadingFolders.forEach(folder -> classPath.add(FolderJars.pack(folder)));
    classPath.addAll(classPath(runtime));
    folders.forEach(folder -> classPath.add(FolderJars.pack(folder)));
    return classPath;
  }

  /** The runtime's jars, less those that make way for the application's. */
  public List<Path> runtimeOf(Toolkit toolkit) {
    List<Path> runtime = new ArrayList<>(toolkit.runtimeJars());
    runtime.removeAll(new SharedLibraries(runtime, jars).replaced());
    return runtime;
  }

  /** The jars of the running toolkit that must make way for the application's. */
  public Set<Path> replaced() {
    return shared().replaced();
  }

  /**
   * Names both versions of a shared library, if this text of an error concerns one that differs.
   */
  public Optional<String> conflictIn(String error) {
    return shared().conflictIn(error);
  }

  private SharedLibraries shared() {
    if (shared == null) {
      shared = new SharedLibraries(toolkit.map(Toolkit::runtimeJars).orElse(List.of()), jars);
    }
    return shared;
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
