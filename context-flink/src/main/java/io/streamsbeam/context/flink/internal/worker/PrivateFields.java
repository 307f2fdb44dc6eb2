package io.streamsbeam.context.flink.internal.worker;

import java.lang.reflect.Field;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reaches the few parts of Beam's Flink runner that have no public way in. */
public final class PrivateFields {
  private PrivateFields() {}

  /** The holder of a static field is null. */
  public static Object get(Class<?> type, String name, @Nullable Object holder) {
    try {
      return Objects.requireNonNull(field(type, name).get(holder));
    } catch (ReflectiveOperationException e) {
      throw changed(e);
    }
  }

  public static void set(Class<?> type, String name, Object holder, Object value) {
    try {
      field(type, name).set(holder, value);
    } catch (ReflectiveOperationException e) {
      throw changed(e);
    }
  }

  private static Field field(Class<?> type, String name) throws NoSuchFieldException {
    Field field = type.getDeclaredField(name);
    field.setAccessible(true);
    return field;
  }

  private static LinkageError changed(ReflectiveOperationException cause) {
    return new LinkageError("Beam's Flink runner is not the version that was built for", cause);
  }
}
