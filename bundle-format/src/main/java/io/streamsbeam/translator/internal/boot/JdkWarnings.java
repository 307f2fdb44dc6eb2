package io.streamsbeam.translator.internal.boot;

import java.lang.management.ManagementFactory;
import java.lang.reflect.Field;

/**
 * From Java 24 on, the JVM warns that Beam's libraries load native code and use {@code Unsafe}. The
 * launcher allows both with flags, which {@code java -jar} lacks. A manifest can allow only the
 * first, and earlier releases would take the new attribute for damage.
 */
final class JdkWarnings {
  private static final int FIRST_THAT_WARNS = 24;

  private JdkWarnings() {}

  /** A user's own choice holds. On a Java that has changed inside, the warnings stay. */
  static void silence() {
    if (Runtime.version().feature() < FIRST_THAT_WARNS) {
      return;
    }
    try {
      if (System.getProperty("sun.misc.unsafe.memory.access") == null) {
        Field warned = Class.forName("sun.misc.Unsafe").getDeclaredField("memoryAccessWarned");
        warned.setAccessible(true);
        warned.setBoolean(null, true);
      }
      if (ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
          .noneMatch(argument -> argument.startsWith("--illegal-native-access"))) {
        String access = "jdk.internal.access";
        ClassPathAgent.grant("java.base/" + access, /* open= */ false);
        Class.forName(access + ".JavaLangAccess")
            .getMethod("addEnableNativeAccessToAllUnnamed")
            .invoke(
                Class.forName(access + ".SharedSecrets")
                    .getMethod("getJavaLangAccess")
                    .invoke(null));
      }
    } catch (ReflectiveOperationException | RuntimeException | LinkageError anotherJava) {
      // The job runs all the same.
    }
  }
}
