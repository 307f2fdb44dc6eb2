package io.streamsbeam.sdk.internal.topic.elements;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import java.io.Externalizable;
import java.io.ObjectInputFilter;
import java.io.ObjectInputFilter.FilterInfo;
import java.io.ObjectInputFilter.Status;
import java.io.ObjectStreamClass;
import java.io.ObjectStreamField;
import java.io.Serializable;
import java.lang.reflect.Field;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/** The classes that an element of one type may be made of. For one thread. */
public final class AdmittedClasses {
  /** Harmless, and what a field declared as Object or Number usually holds. */
  private static final List<Class<?>> PLAIN_VALUES =
      List.of(
          String.class,
          Boolean.class,
          Character.class,
          Byte.class,
          Short.class,
          Integer.class,
          Long.class,
          Float.class,
          Double.class,
          BigInteger.class,
          BigDecimal.class,
          Instant.class);

  /** Declaring one of these says nothing about the value, so it admits no subclass. */
  private static final Set<Class<?>> VAGUE =
      Set.of(Object.class, Serializable.class, Comparable.class, Cloneable.class);

  /** Where the classes must come from that stand in for a JDK type such as List. */
  private static final Set<String> JDK_IMPLEMENTATIONS =
      Set.of("java.util", "java.util.concurrent", "java.sql");

  /** What List.of and Map.of write, and Guava's immutable collections, also in Beam's copy. */
  private static final Pattern IMMUTABLE_COLLECTION =
      Pattern.compile(
          "java\\.util\\.CollSer|(.+\\.)?com\\.google\\.common\\.collect\\.\\w*Immutable.*");

  private static final Set<Class<?>> COLLECTIONS =
      Set.of(Iterable.class, Collection.class, List.class, Set.class, Map.class);

  /** These write their values through private helpers that no field declares. */
  private static final List<String> TIME_LIBRARIES = List.of("java.time.", "org.joda.time.");

  private final @Nullable ObjectInputFilter usersPatterns;
  private final Set<Type> visited = new HashSet<>();
  private final Set<Class<?>> admitted = new HashSet<>();

  /** The types that the element, its type arguments and the fields of admitted classes declare. */
  private final Set<Class<?>> declared = new HashSet<>();

  AdmittedClasses(Type type, List<String> patterns) {
    usersPatterns = ObjectInputFilter.Config.createFilter(String.join(";", patterns));
    PLAIN_VALUES.forEach(this::admit);
    declare(type);
  }

  /** Checks a pattern that the user gave. Settings such as "maxdepth=" are not patterns. */
  public static String pattern(String text) {
    String pattern = UserText.strip(text);
    if (!pattern.matches(
        "!?(\\*|\\p{javaJavaIdentifierStart}[\\p{javaJavaIdentifierPart}.]*\\*{0,2})")) {
      throw StreamsException.input(
          UserText.quote(text)
              + " is not a class pattern. Write com.acme.Order, com.acme.* or com.acme.**.");
    }
    return pattern;
  }

  boolean admits(Class<?> type, FilterInfo info) {
    Status users = usersPatterns == null ? Status.UNDECIDED : usersPatterns.checkInput(info);
    // An array runs no code, and each object in it is checked in its turn.
    if (users == Status.REJECTED || type.isArray()) {
      return users != Status.REJECTED;
    }
    if (users == Status.ALLOWED || isNeeded(type)) {
      admit(type);
      return true;
    }
    return false;
  }

  private boolean isNeeded(Class<?> type) {
    if (admitted.contains(type) || declared.stream().anyMatch(d -> standsFor(type, d))) {
      return true;
    }
    // A class that is written through a serialization proxy keeps that proxy inside itself.
    Class<?> outer = type.getEnclosingClass();
    return outer != null && isNeeded(outer);
  }

  private static boolean standsFor(Class<?> type, Class<?> declared) {
    for (String library : TIME_LIBRARIES) {
      if (declared.getName().startsWith(library) && type.getName().startsWith(library)) {
        return true;
      }
    }
    if (COLLECTIONS.contains(declared) && IMMUTABLE_COLLECTION.matcher(type.getName()).matches()) {
      return true;
    }
    return declared.isAssignableFrom(type)
        && (!isJdk(declared) || JDK_IMPLEMENTATIONS.contains(type.getPackageName()));
  }

  private static boolean isJdk(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    return loader == null || loader.equals(ClassLoader.getPlatformClassLoader());
  }

  private void declare(Type type) {
    if (!visited.add(type)) {
      return;
    }
    if (type instanceof Class<?> plain) {
      if (plain.isArray()) {
        declare(plain.getComponentType());
      } else if (!plain.isPrimitive() && !VAGUE.contains(plain)) {
        declared.add(plain);
        admit(plain);
      }
    } else if (type instanceof ParameterizedType generic) {
      declare(generic.getRawType());
      declareAll(generic.getActualTypeArguments());
    } else if (type instanceof GenericArrayType array) {
      declare(array.getGenericComponentType());
    } else if (type instanceof WildcardType wildcard) {
      declareAll(wildcard.getUpperBounds());
      declareAll(wildcard.getLowerBounds());
    } else if (type instanceof TypeVariable<?> variable) {
      declareAll(variable.getBounds());
    }
  }

  private void declareAll(Type[] types) {
    Stream.of(types).forEach(this::declare);
  }

  /** Admits the class and its superclasses, but not their other subclasses. */
  private void admit(Class<?> type) {
    if (!admitted.add(type) || type.isInterface() || !Serializable.class.isAssignableFrom(type)) {
      return;
    }
    admit(type.getSuperclass());
    if (type.getGenericSuperclass() instanceof ParameterizedType parent) {
      declareAll(parent.getActualTypeArguments());
    }
    if (type.isEnum()) {
      return; // Only the constant's name is written.
    }
    for (ObjectStreamField field : ObjectStreamClass.lookupAny(type).getFields()) {
      declare(field.getType());
    }
    boolean writesTransients = !isJdk(type) && readsItself(type);
    for (Field field : type.getDeclaredFields()) {
      int modifiers = field.getModifiers();
      if (!Modifier.isStatic(modifiers) && (writesTransients || !Modifier.isTransient(modifiers))) {
        declare(field.getGenericType());
      }
    }
  }

  private static boolean readsItself(Class<?> type) {
    return Externalizable.class.isAssignableFrom(type)
        || Stream.of(type.getDeclaredMethods()).anyMatch(m -> m.getName().equals("readObject"));
  }
}
