package io.streamsbeam.resolver.internal;

import eu.maveniverse.maven.mima.context.ContextOverrides;
import eu.maveniverse.maven.mima.context.ContextOverrides.ChecksumPolicy;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.maven.settings.Settings;
import org.apache.maven.settings.building.DefaultSettingsBuilderFactory;
import org.apache.maven.settings.building.DefaultSettingsBuildingRequest;
import org.apache.maven.settings.building.SettingsBuildingException;
import org.apache.maven.settings.building.SettingsBuildingRequest;

/** Sets the resolver up as the user's {@code mvn} would be: its settings and its two variables. */
final class MavenSetup {
  private MavenSetup() {}

  static ContextOverrides.Builder of(Map<String, String> environment) {
    // As for Maven's JVM, these may name a trust store, a proxy or the local repository.
    properties(UserText.words(environment.get("MAVEN_OPTS"), "MAVEN_OPTS"))
        .forEach(System::setProperty);
    List<String> arguments = UserText.words(environment.get("MAVEN_ARGS"), "MAVEN_ARGS");
    Map<String, String> properties = properties(arguments);
    Map<String, String> defaults =
        Map.of("aether.dependencyCollector.impl", "bf", "aether.connector.requestTimeout", "60000");
    defaults.forEach(System.getProperties()::putIfAbsent);

    ContextOverrides.Builder setup =
        ContextOverrides.create()
            .withUserSettings(true)
            .userProperties(properties)
            .checksumPolicy(
                has(arguments, "-c", "--lax-checksums")
                    ? ChecksumPolicy.WARN
                    : ChecksumPolicy.FAIL);

    if (has(arguments, "-U", "--update-snapshots")) {
      setup.snapshotUpdatePolicy(ContextOverrides.SnapshotUpdatePolicy.ALWAYS);
    }
    Path user =
        file(arguments, "-s", "--settings")
            .orElse(Path.of(System.getProperty("user.home"), ".m2", "settings.xml"));
    Optional<Path> global =
        file(arguments, "-gs", "--global-settings").or(() -> globalSettings(environment));
    setup.withUserSettingsXmlOverride(user);
    // MIMA reads no global settings unless it is told of an installation.
    global.ifPresent(
        file ->
            setup
                .withMavenSystemHomeOverride(file.resolveSibling(""))
                .withGlobalSettingsXmlOverride(file));
    setup.offline(settings(user, global).isOffline() || has(arguments, "-o", "--offline"));
    value(arguments, "-P", "--activate-profiles")
        .ifPresent(ids -> setup.withActiveProfileIds(List.of(ids.split(",", -1))));
    Optional.ofNullable(
            properties.getOrDefault("maven.repo.local", System.getProperty("maven.repo.local")))
        .ifPresent(
            path -> setup.withLocalRepositoryOverride(UserPaths.parse(path, "maven.repo.local")));
    return setup;
  }

  /** MIMA reads these too, but overlooks {@code offline}. */
  private static Settings settings(Path user, Optional<Path> global) {
    SettingsBuildingRequest request =
        new DefaultSettingsBuildingRequest()
            .setUserSettingsFile(user.toFile())
            .setGlobalSettingsFile(global.map(Path::toFile).orElse(null));
    try {
      return new DefaultSettingsBuilderFactory()
          .newInstance()
          .build(request)
          .getEffectiveSettings();
    } catch (SettingsBuildingException e) {
      // The parser's message quotes the text before the fault, which may be a password.
      throw StreamsException.input(
          "--with-deps: Maven's settings are not valid: %s. 'mvn help:effective-settings' says why."
              .formatted(e.getProblems().get(e.getProblems().size() - 1).getLocation()));
    }
  }

  private static Map<String, String> properties(List<String> words) {
    Map<String, String> properties = new HashMap<>();
    for (String word : words) {
      if (word.matches("(?s)-D[^=].*")) {
        String[] pair = word.substring("-D".length()).split("=", 2);
        properties.put(pair[0], pair.length == 2 ? pair[1] : "true");
      }
    }
    return properties;
  }

  private static boolean has(List<String> words, String letter, String name) {
    return words.contains(letter) || words.contains(name);
  }

  private static Optional<Path> file(List<String> words, String letter, String name) {
    return value(words, letter, name)
        .map(path -> UserPaths.existingFile(path, "MAVEN_ARGS " + name));
  }

  private static Optional<String> value(List<String> words, String letter, String name) {
    for (int i = 0; i < words.size(); i++) {
      String word = words.get(i);
      if (word.equals(letter) || word.equals(name)) {
        return words.stream().skip(i + 1L).findFirst();
      } else if (word.startsWith(name + "=")) {
        return Optional.of(word.substring(name.length() + 1));
      } else if (word.startsWith(letter)) {
        return Optional.of(word.substring(letter.length()).replaceFirst("^=", ""));
      }
    }
    return Optional.empty();
  }

  /** Those of the {@code mvn} on the path, where a company often puts its mirror. */
  private static Optional<Path> globalSettings(Map<String, String> environment) {
    for (String folder : environment.getOrDefault("PATH", "").split(File.pathSeparator, -1)) {
      try {
        Path settings =
            Path.of(folder, "mvn").toRealPath().resolve("../../conf/settings.xml").normalize();
        return Optional.of(settings).filter(Files::isReadable);
      } catch (IOException notHere) {
        // The next folder may have it.
      }
    }
    return Optional.empty();
  }
}
