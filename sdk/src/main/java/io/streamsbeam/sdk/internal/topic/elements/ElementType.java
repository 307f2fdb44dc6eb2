package io.streamsbeam.sdk.internal.topic.elements;

import static java.util.stream.Collectors.joining;

import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.internal.topic.wire.Batch;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.invoke.MethodType;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.WildcardType;
import java.util.stream.Stream;
import org.apache.beam.sdk.values.TypeDescriptor;
import org.jspecify.annotations.Nullable;

/**
 * The type of a topic's elements.
 *
 * @param name the same in every job for the same type, and different for any other
 */
public record ElementType<T>(TypeDescriptor<T> descriptor, String name) implements Serializable {
  @SuppressWarnings("unchecked") // The class of long is a Class<Long> already.
  public static <T> ElementType<T> of(TypeDescriptor<T> given) {
    Class<?> raw = MethodType.methodType(given.getRawType()).wrap().returnType();
    Type type = given.getRawType().isPrimitive() ? raw : given.getType();
    String name = nameOf(type);
    boolean onlySubclasses = Modifier.isAbstract(raw.getModifiers()) || raw == Object.class;
    if (!onlySubclasses && !Serializable.class.isAssignableFrom(raw)) {
      throw StreamsException.input(
          "A topic cannot carry " + name + ". Make it implement java.io.Serializable.");
    }
    // An anonymous TypeDescriptor holds on to its enclosing object, which may not be serializable.
    return new ElementType<>((TypeDescriptor<T>) TypeDescriptor.of(type), name);
  }

  private static String nameOf(Type type) {
    if (type instanceof Class<?> plain) {
      return plain.getTypeName();
    } else if (type instanceof GenericArrayType array) {
      return nameOf(array.getGenericComponentType()) + "[]";
    } else if (type instanceof ParameterizedType generic) {
      return Stream.of(generic.getActualTypeArguments())
          .map(ElementType::nameOf)
          .collect(joining(",", nameOf(generic.getRawType()) + "<", ">"));
    } else if (type instanceof WildcardType wildcard) {
      Type upper = wildcard.getUpperBounds()[0];
      return wildcard.getLowerBounds().length > 0
          ? "? super " + nameOf(wildcard.getLowerBounds()[0])
          : upper.equals(Object.class) ? "?" : "? extends " + nameOf(upper);
    }
    throw StreamsException.input(
        "The type of a topic holds the type variable %s, which is unknown at run time. Pass a"
                .formatted(type)
            + " TypeDescriptor of actual classes.");
  }

  /** The element as a serialization stream of its own, so that a bad one spoils no other. */
  public byte[] serialize(@Nullable T element) {
    if (element == null) {
      throw failed("A topic cannot carry null. Filter it out before Topic.Publish.", null);
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream(256);
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(element);
    } catch (IOException e) {
      throw failed(
          "Cannot publish a %s: %s. Everything that it holds must be Serializable."
              .formatted(name, e),
          e);
    }
    if (bytes.size() > Batch.MAX_ELEMENT_BYTES) {
      throw failed(
          "Cannot publish a %s of %d bytes: the limit is %d MiB. Publish it in parts."
              .formatted(name, bytes.size(), Batch.MAX_ELEMENT_BYTES >> 20),
          null);
    }
    return bytes.toByteArray();
  }

  private static StreamsException failed(String message, @Nullable Throwable cause) {
    return new StreamsException(StreamsException.Kind.FAILED, message, cause);
  }
}
