package io.streamsbeam.bundle.internal;

import io.streamsbeam.base.internal.Sha256;
import io.streamsbeam.translator.internal.boot.BundleBoot;
import io.streamsbeam.translator.internal.boot.ClassPathAgent;
import java.util.jar.Attributes;
import java.util.jar.Manifest;
import java.util.stream.Collectors;

/**
 * A bundle's jar manifest. All of it follows from the JSON manifest, so it can be checked too. That
 * makes its attributes, and the names of the two classes in it, part of the format.
 */
final class JarHeader {
  private JarHeader() {}

  static Manifest of(BundleManifest manifest, byte[] manifestBytes) {
    Manifest header = new Manifest();
    Attributes main = header.getMainAttributes();
    main.put(Attributes.Name.MANIFEST_VERSION, "1.0");
    main.put(Attributes.Name.MAIN_CLASS, BundleBoot.class.getName());
    main.putValue("Launcher-Agent-Class", ClassPathAgent.class.getName());
    main.putValue("Streams-Beam-Manifest-SHA-256", Sha256.of(manifestBytes));
    main.putValue(
        BundleBoot.JARS_ATTRIBUTE,
        manifest.entries().stream()
            .filter(
                e ->
                    e.path().startsWith(BundleManifest.RUNTIME)
                        || e.path().startsWith(BundleManifest.JARS))
            .map(jar -> jar.path() + ":" + jar.size() + ":" + jar.sha256())
            .collect(Collectors.joining(" ")));
    return header;
  }
}
