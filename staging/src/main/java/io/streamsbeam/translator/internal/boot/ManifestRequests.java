package io.streamsbeam.translator.internal.boot;

import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import org.jspecify.annotations.Nullable;

/** Does what {@code java -jar} does for the manifest of the application's jar. */
public final class ManifestRequests {
  private ManifestRequests() {}

  /** Opens and exports packages, and starts the jar's agent. The jar must be on the class path. */
  public static void honour(Path jar) throws IOException, ReflectiveOperationException {
    Attributes main;
    try (JarFile file = new JarFile(jar.toFile(), false)) {
      Manifest manifest = file.getManifest();
      main = manifest == null ? new Attributes() : manifest.getMainAttributes();
    }
    grant(main.getValue("Add-Exports"), /* open= */ false);
    grant(main.getValue("Add-Opens"), /* open= */ true);
    String agent = main.getValue("Launcher-Agent-Class");
    if (agent != null && ClassPathAgent.isAvailable()) {
      start(Class.forName(agent.strip(), true, ClassPathAgent.loader()));
    }
  }

  private static void grant(@Nullable String packages, boolean open) {
    if (packages != null) {
      for (String name : packages.strip().split("\\s+", -1)) {
        ClassPathAgent.grant(name, open);
      }
    }
  }

  private static void start(Class<?> agent) throws ReflectiveOperationException {
    Method method;
    try {
      method = agent.getDeclaredMethod("agentmain", String.class, Instrumentation.class);
    } catch (NoSuchMethodException e) {
      method = agent.getDeclaredMethod("agentmain", String.class);
    }
    Object[] arguments = {"", ClassPathAgent.instrumentation().orElseThrow()};
    method.setAccessible(true);
    method.invoke(null, Arrays.copyOf(arguments, method.getParameterCount()));
  }
}
