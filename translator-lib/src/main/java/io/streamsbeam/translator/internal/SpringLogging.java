package io.streamsbeam.translator.internal;

import io.streamsbeam.base.internal.Notices;
import java.util.List;
import java.util.Objects;

/**
 * Spring Boot configures logging when {@code main} starts it, and a bundle's JVM calls no {@code
 * main}. Its Logback would then ignore {@code application.properties}, and show every DEBUG line.
 */
final class SpringLogging {
  private static final List<String> NOTHING_BUT_LOGGING =
      List.of(
          "--spring.main.sources=",
          "--spring.main.web-application-type=none",
          "--spring.main.banner-mode=off",
          "--spring.main.log-startup-info=false",
          "--spring.main.register-shutdown-hook=false",
          "--logging.register-shutdown-hook=false");

  private SpringLogging() {}

  /** Starts a Spring application that has none of the user's beans, if there is a Spring Boot. */
  static void configure() {
    try {
      Class.forName("org.springframework.boot.SpringApplication")
          .getMethod("run", Class.class, String[].class)
          .invoke(null, Object.class, NOTHING_BUT_LOGGING.toArray(String[]::new));
    } catch (ClassNotFoundException withoutSpring) {
      // Most applications.
    } catch (ReflectiveOperationException | LinkageError e) {
      Notices.print(
          "warning: Spring Boot's logging configuration does not apply: "
              + Objects.requireNonNullElse(e.getCause(), e));
    }
  }
}
