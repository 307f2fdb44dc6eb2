package io.streamsbeam.translator.internal;

import io.streamsbeam.base.internal.StateHome;
import io.streamsbeam.base.internal.UserChoice;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.internal.ContextChoice;
import io.streamsbeam.staging.internal.ApplicationJars;
import io.streamsbeam.staging.internal.JarGlobs;
import io.streamsbeam.staging.internal.Toolkit;
import io.streamsbeam.translator.context.StreamsContext;
import io.streamsbeam.translator.internal.boot.ClassPathAgent;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.util.common.ReflectHelpers;

/**
 * Finds contexts: on the class path, and then in the {@code contexts} folders of the state home and
 * the toolkit. There a jar may lie loose, or with its libraries in a folder named as the context.
 */
public final class Contexts {
  private Contexts() {}

  /** The context that the options choose. */
  public static StreamsContext chosen(PipelineOptions options, Map<String, String> environment) {
    return named(ContextChoice.of(options, environment), environment);
  }

  private static boolean is(String typed, String context) {
    return UserChoice.find(typed, List.of(context)).isPresent();
  }

  /** The context of this name. A plug-in's jars join the class path only now. */
  public static StreamsContext named(String name, Map<String, String> environment) {
    ClassLoader loader = ReflectHelpers.findClassLoader();
    try {
      return find(name, loader).orElseGet(() -> plugIn(name, loader, environment));
    } catch (ServiceConfigurationError | LinkageError e) {
      throw StreamsException.input(
          "A context's plug-in cannot be loaded: %s. Rebuild or remove its jar."
              .formatted(Objects.requireNonNullElse(e.getCause(), e)),
          e);
    }
  }

  private static StreamsContext plugIn(
      String name, ClassLoader loader, Map<String, String> environment) {
    List<Path> places = new ArrayList<>(List.of(StateHome.of(environment).resolve("contexts")));
    Toolkit.find(null, environment).ifPresent(t -> places.add(t.folder().resolve("contexts")));
    places.removeIf(place -> !Files.isDirectory(place));
    Set<String> known = new TreeSet<>();
    List<Path> loose = new ArrayList<>();
    for (Path place : places) {
      for (Path folder : folders(place)) {
        String folderName = UserPaths.fileName(folder).toUpperCase(Locale.ROOT);
        known.add(folderName);
        Optional<StreamsContext> found =
            is(name, folderName) ? find(name, loadFolder(folder, loader)) : Optional.empty();
        if (found.isPresent()) {
          return found.get();
        }
      }
      loose.addAll(JarGlobs.list(place, "*"));
    }
    ClassLoader all = load(ApplicationJars.of(loose, environment).classPath(), loader);
    return find(name, all)
        .orElseThrow(
            () -> {
              ServiceLoader.load(StreamsContext.class, all).forEach(c -> known.add(c.name()));
              return StreamsException.input(
                  "--contextType cannot be %s.%s Choose from %s."
                      .formatted(
                          UserText.quote(name),
                          UserChoice.suggestion(name, known),
                          String.join(", ", known)));
            });
  }

  private static Optional<StreamsContext> find(String name, ClassLoader loader) {
    // Only an instance tells its name, so the likeliest class goes first.
    String start = UserText.strip(name).toLowerCase(Locale.ROOT);
    return ServiceLoader.load(StreamsContext.class, loader).stream()
        .sorted(
            Comparator.comparing(
                provider ->
                    !provider.type().getSimpleName().toLowerCase(Locale.ROOT).startsWith(start)))
        .map(ServiceLoader.Provider::get)
        .filter(context -> is(name, context.name()))
        .findFirst();
  }

  private static List<Path> folders(Path place) {
    try (Stream<Path> children = Files.list(place)) {
      return children.filter(Files::isDirectory).sorted().toList();
    } catch (IOException e) {
      throw StreamsException.input(
          "Cannot list " + UserText.quote(place) + ": " + UserPaths.reason(e) + ".", e);
    }
  }

  private static ClassLoader loadFolder(Path folder, ClassLoader parent) {
    List<Path> jars = JarGlobs.list(folder, "*");
    // Beam and its runners look for each other's classes, and so must share a class loader.
    if (!ClassPathAgent.isAvailable()
        && jars.stream().anyMatch(jar -> UserPaths.fileName(jar).startsWith("beam-runners-"))) {
      throw StreamsException.input(
          "The %s context is not on the class path. Add %s to it, or use 'streams-beam submit'."
              .formatted(
                  UserPaths.fileName(folder).toUpperCase(Locale.ROOT),
                  UserText.quote(UserPaths.text(folder) + "/*")));
    }
    return load(jars, parent);
  }

  private static ClassLoader load(List<Path> jars, ClassLoader parent) {
    if (ClassPathAgent.isAvailable() || jars.isEmpty()) {
      ClassPathAgent.append(jars);
      return parent;
    }
    List<URL> urls = new ArrayList<>();
    for (Path jar : jars) {
      try {
        urls.add(jar.toUri().toURL());
      } catch (MalformedURLException e) {
        throw new UncheckedIOException(e);
      }
    }
    return new URLClassLoader(urls.toArray(URL[]::new), parent);
  }
}
