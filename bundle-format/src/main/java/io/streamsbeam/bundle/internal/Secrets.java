package io.streamsbeam.bundle.internal;

import io.streamsbeam.base.internal.Redactor;
import io.streamsbeam.sdk.Secret;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.ValueProvider;
import org.jspecify.annotations.Nullable;

/**
 * The secrets that travel to a job apart from its bundle. Making one hides its values from logs.
 *
 * @param values by option name
 */
public record Secrets(List<DeclaredSecret> options, Map<String, String> values) {
  public static final Secrets NONE = new Secrets(List.of(), Map.of());

  public Secrets {
    options = List.copyOf(options);
    values = Map.copyOf(values);
    values.values().forEach(Redactor::add);
  }

  /** Those of a live pipeline. Options that were not given are set from their variables. */
  public static Secrets adopt(PipelineOptions options, Map<String, String> environment) {
    List<DeclaredSecret> declared = new ArrayList<>();
    Map<String, String> values = new HashMap<>();
    for (Map.Entry<String, Method> option : OptionInternals.getters(options).entrySet()) {
      Method getter = option.getValue();
      Secret secret = getter.getAnnotation(Secret.class);
      if (secret == null || !secret.reachesJob()) {
        continue;
      }
      String given = text(OptionInternals.get(options, getter));
      DeclaredSecret declaration =
          new DeclaredSecret(option.getKey(), secret.variable(), given != null);
      declared.add(declaration);
      String value = given == null ? declaration.valueIn(environment) : given;
      if (value != null) {
        values.put(option.getKey(), value);
      }
      if (given == null && value != null) {
        boolean provided = getter.getReturnType() == ValueProvider.class;
        OptionInternals.set(
            options, getter, provided ? ValueProvider.StaticValueProvider.of(value) : value);
      }
    }
    return new Secrets(declared, values);
  }

  /** Those of a bundle: the given values, or else those of the variables. */
  public static Secrets resolve(
      List<DeclaredSecret> declared, Map<String, String> given, Map<String, String> environment) {
    Map<String, String> values = new HashMap<>();
    for (DeclaredSecret option : declared) {
      String value = given.getOrDefault(option.name(), option.valueIn(environment));
      if (value != null) {
        values.put(option.name(), value);
      }
    }
    return new Secrets(declared, values);
  }

  /** The names of all secret options, also of those that only the submitter needs. */
  public static List<String> namesIn(PipelineOptions options) {
    return OptionInternals.getters(options).entrySet().stream()
        .filter(option -> option.getValue().isAnnotationPresent(Secret.class))
        .map(Map.Entry::getKey)
        .toList();
  }

  /** Those that the job had when it was translated, and lacks now. */
  public List<DeclaredSecret> missing() {
    return options.stream().filter(o -> o.expected() && !values.containsKey(o.name())).toList();
  }

  private static @Nullable String text(@Nullable Object value) {
    if (value instanceof ValueProvider<?> provider) {
      return provider instanceof ValueProvider.StaticValueProvider ? text(provider.get()) : null;
    }
    return value == null || value.toString().isBlank() ? null : value.toString();
  }

  @Override
  public String toString() {
    return "Secrets" + values.keySet();
  }
}
