package io.streamsbeam.bundle.internal;

import io.streamsbeam.base.internal.Version;
import io.streamsbeam.sdk.Secret;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.StreamsPipelineOptions;
import java.beans.Introspector;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.Collection;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.ValueProvider;
import org.jspecify.annotations.Nullable;

/**
 * What Beam does with options but does not offer. The public way, where there is one, is a trip
 * through JSON, which slows the start of every job.
 */
public final class OptionInternals {
  private OptionInternals() {}

  /** The getters of every interface through which these options were seen, by option name. */
  public static SortedMap<String, Method> getters(PipelineOptions options) {
    return gettersOf(knownInterfaces(options));
  }

  static SortedMap<String, Method> gettersOf(Collection<?> interfaces) {
    SortedMap<String, Method> getters = new TreeMap<>();
    for (Object type : interfaces) {
      for (Method method : ((Class<?>) type).getMethods()) {
        String name = method.getName();
        int prefix = name.startsWith("get") ? 3 : name.startsWith("is") ? 2 : 0;
        if (prefix > 0
            && method.getParameterCount() == 0
            && Modifier.isAbstract(method.getModifiers())) {
          // Of two declarations of one option, one that calls it secret must win.
          getters.merge(
              Introspector.decapitalize(name.substring(prefix)),
              method,
              (first, second) -> first.isAnnotationPresent(Secret.class) ? first : second);
        }
      }
    }
    return getters;
  }

  /** Calls one of {@link #getters}. */
  static @Nullable Object get(PipelineOptions options, Method getter) {
    return call(options, getter, null);
  }

  /** Calls the setter that belongs to one of {@link #getters}. */
  static void set(PipelineOptions options, Method getter, Object value) {
    try {
      Method setter =
          getter
              .getDeclaringClass()
              .getMethod(getter.getName().replaceFirst("^get", "set"), getter.getReturnType());
      call(options, setter, new Object[] {value});
    } catch (NoSuchMethodException e) {
      throw new IllegalStateException("Beam requires a setter for " + getter, e);
    }
  }

  private static @Nullable Object call(
      PipelineOptions options, Method method, Object @Nullable [] arguments) {
    // Any wider view than the registered one would make Beam check all interfaces again.
    Class<?> view = method.getDeclaringClass();
    PipelineOptions ours = options.as(StreamsPipelineOptions.class);
    try {
      return method.invoke(
          view.isInstance(ours) ? ours : options.as(view.asSubclass(PipelineOptions.class)),
          arguments);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("Cannot call " + method, e);
    }
  }

  /** Makes the {@code ValueProvider}s that were left unset read their values from these options. */
  public static void provideValuesFrom(PipelineOptions options) {
    try {
      Method register =
          ValueProvider.RuntimeValueProvider.class.getDeclaredMethod(
              "setRuntimeOptions", PipelineOptions.class);
      register.setAccessible(true);
      register.invoke(null, options);
    } catch (ReflectiveOperationException e) {
      throw otherBeam(e);
    }
  }

  static void forgetValuesOf(long optionsId) {
    try {
      Field all = ValueProvider.RuntimeValueProvider.class.getDeclaredField("optionsMap");
      all.setAccessible(true);
      ((Map<?, ?>) all.get(null)).remove(optionsId);
    } catch (ReflectiveOperationException e) {
      throw otherBeam(e);
    }
  }

  private static Set<?> knownInterfaces(PipelineOptions options) {
    try {
      Object properties = field(Proxy.getInvocationHandler(options), "computedProperties");
      return (Set<?>) field(properties, "knownInterfaces");
    } catch (ReflectiveOperationException e) {
      throw otherBeam(e);
    }
  }

  private static Object field(Object owner, String name) throws ReflectiveOperationException {
    Field field = owner.getClass().getDeclaredField(name);
    field.setAccessible(true);
    return field.get(owner);
  }

  private static StreamsException otherBeam(Exception cause) {
    return StreamsException.input(
        "The runner cannot work with Beam %s. Put the runner's jar first on the class path."
            .formatted(Version.beam()),
        cause);
  }
}
