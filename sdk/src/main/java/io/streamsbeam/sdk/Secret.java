package io.streamsbeam.sdk;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks the getter of a {@code String} pipeline option whose value must never be stored in a bundle
 * or shown. The runner hands it to the job apart from the bundle.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Secret {
  /** The environment variable that supplies the value when the option is not given, if any. */
  String variable() default "";

  /** False for a secret that only the submitting process needs. */
  boolean reachesJob() default true;
}
