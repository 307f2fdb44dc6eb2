package io.streamsbeam.engine.internal.element;

import org.jspecify.annotations.Nullable;

/** The engine moves values as {@code Object}: Beam checked their types when the graph was built. */
public final class Casts {
  private Casts() {}

  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals", "NullAway"})
  public static <T> T unchecked(@Nullable Object value) {
    return (T) value;
  }
}
