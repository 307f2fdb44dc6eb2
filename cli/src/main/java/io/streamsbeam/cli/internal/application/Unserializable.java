package io.streamsbeam.cli.internal.application;

import static java.util.stream.Collectors.joining;

import java.io.NotSerializableException;
import java.io.Serializable;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the field that keeps Beam from serializing a function. Java names only its class. */
final class Unserializable {
  private static final int DEEPEST = 4;
  private static final Pattern CLASS_NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{N}_$.]*(?=@)");

  private Unserializable() {}

  /** The advice for this exception and its causes, if they are of that kind. */
  static Optional<String> explain(List<Throwable> chain) {
    for (int i = 1; i < chain.size(); i++) {
      if (chain.get(i) instanceof NotSerializableException refusal) {
        String holders = String.valueOf(chain.get(i - 1).getMessage());
        return load(String.valueOf(refusal.getMessage())).map(culprit -> advice(culprit, holders));
      }
    }
    return Optional.empty();
  }

  private static String advice(Class<?> culprit, String holders) {
    List<Class<?>> functions =
        CLASS_NAME.matcher(holders).results().flatMap(name -> load(name.group()).stream()).toList();
    // A field of a wider type, such as Object, is the second guess.
    for (Predicate<Field> fits :
        List.<Predicate<Field>>of(
            field -> field.getGenericType().getTypeName().matches(naming(culprit)),
            field -> field.getType().isAssignableFrom(culprit))) {
      for (Class<?> function : functions) {
        List<Field> found = fields(function, fits, DEEPEST).toList();
        if (!found.isEmpty()) {
          return found.stream()
              .distinct()
              .map(field -> advice(field, culprit))
              .collect(joining("\n"));
        }
      }
    }
    return "A function holds or captures a %s, which is not Serializable. Use a DoFn that makes it in a @Setup method."
        .formatted(culprit.getName());
  }

  private static String advice(Field field, Class<?> culprit) {
    String owner = field.getDeclaringClass().getName();
    if (field.getName().startsWith("this$")) {
      return "%s is an inner class, and so holds its %s, which is not Serializable. Make it a static class."
          .formatted(owner, culprit.getName());
    }
    boolean captured = field.getName().startsWith("val$");
    return (captured
            ? "%2$s captures the variable '%1$s', a %3$s, which is not Serializable. Make it"
            : "The field '%s' of %s holds a %s, which is not Serializable. Mark it transient, and set it")
        .concat(" in a @Setup method.")
        .formatted(field.getName().replaceFirst("^val\\$", ""), owner, culprit.getName());
  }

  private static String naming(Class<?> type) {
    return "(.*[< ])?" + Pattern.quote(type.getName()) + "([<>,\\[].*)?";
  }

  private static Stream<Field> fields(Class<?> type, Predicate<Field> fits, int depth) {
    if (depth == 0 || !Serializable.class.isAssignableFrom(type)) {
      return Stream.empty();
    }
    return Stream.<Class<?>>iterate(type, Unserializable::isUsers, Class::getSuperclass)
        .flatMap(each -> Arrays.stream(each.getDeclaredFields()))
        .filter(field -> (field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0)
        .flatMap(
            field ->
                fits.test(field) ? Stream.of(field) : fields(field.getType(), fits, depth - 1));
  }

  private static boolean isUsers(@Nullable Class<?> type) {
    return type != null
        && !type.getModule().isNamed()
        && !type.getName().startsWith("org.apache.beam.sdk.");
  }

  private static Optional<Class<?>> load(String name) {
    try {
      return Optional.of(Class.forName(name, false, Unserializable.class.getClassLoader()));
    } catch (ClassNotFoundException | LinkageError notAClassName) {
      return Optional.empty();
    }
  }
}
