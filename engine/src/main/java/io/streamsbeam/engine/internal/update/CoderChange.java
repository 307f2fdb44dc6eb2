package io.streamsbeam.engine.internal.update;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.CollectionCoder;
import org.apache.beam.sdk.coders.CustomCoder;
import org.apache.beam.sdk.coders.IterableCoder;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.ListCoder;
import org.apache.beam.sdk.coders.MapCoder;
import org.apache.beam.sdk.coders.NullableCoder;
import org.apache.beam.sdk.coders.RowCoder;
import org.apache.beam.sdk.coders.SetCoder;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.SchemaCoder;
import org.apache.beam.sdk.transforms.join.UnionCoder;
import org.apache.beam.sdk.util.SerializableUtils;
import org.apache.beam.sdk.values.TimestampedValue;

/** Tells whether one coder's bytes can be read as another's values, and how. */
final class CoderChange {
  /** The bytes cannot be read. Its message says what has changed. */
  static final class Incompatible extends Exception {
    Incompatible(String change) {
      super(change);
    }
  }

  private CoderChange() {}

  /**
   * A coder that reads the old bytes and writes the new; empty if the new coder does that itself.
   */
  static Optional<Coder<?>> reader(Coder<?> old, Coder<?> next) throws Incompatible {
    if (old instanceof SchemaCoder<?> from && next instanceof SchemaCoder<?> to) {
      return SchemaChange.differs(from.getSchema(), to.getSchema())
          ? Optional.of(new Evolving<>(from.getSchema(), to))
          : Optional.empty();
    }
    List<? extends Coder<?>> oldParts = partsOf(old);
    List<? extends Coder<?>> nextParts = partsOf(next);
    if (old.getClass() != next.getClass()
        || oldParts.size() != nextParts.size()
        || (oldParts.isEmpty() && !isSame(old, next))) {
      throw new Incompatible(
          "its coder has changed from %s to %s".formatted(name(old), name(next)));
    }
    List<Coder<?>> readers = new ArrayList<>();
    boolean changed = false;
    for (int i = 0; i < oldParts.size(); i++) {
      Optional<Coder<?>> part = reader(oldParts.get(i), nextParts.get(i));
      changed |= part.isPresent();
      readers.add(part.orElse(nextParts.get(i)));
    }
    return changed ? Optional.of(rebuild(next, readers)) : Optional.empty();
  }

  private static List<? extends Coder<?>> partsOf(Coder<?> coder) {
    if (coder instanceof UnionCoder union) {
      return union.getElementCoders();
    }
    return Objects.requireNonNullElse(coder.getCoderArguments(), List.of());
  }

  /** Most custom coders have no {@code equals}. */
  private static boolean isSame(Coder<?> old, Coder<?> next) {
    return old.equals(next)
        || Arrays.equals(
            SerializableUtils.serializeToByteArray(old),
            SerializableUtils.serializeToByteArray(next));
  }

  private static String name(Coder<?> coder) {
    return coder instanceof CustomCoder ? coder.getClass().getName() : coder.toString();
  }

  private static Coder<?> rebuild(Coder<?> coder, List<Coder<?>> parts) throws Incompatible {
    Coder<?> first = parts.get(0);
    if (coder instanceof KvCoder) {
      return KvCoder.of(first, parts.get(1));
    } else if (coder instanceof MapCoder) {
      return MapCoder.of(first, parts.get(1));
    } else if (coder instanceof NullableCoder) {
      return NullableCoder.of(first);
    } else if (coder instanceof ListCoder) {
      return ListCoder.of(first);
    } else if (coder instanceof IterableCoder) {
      return IterableCoder.of(first);
    } else if (coder instanceof CollectionCoder) {
      return CollectionCoder.of(first);
    } else if (coder instanceof SetCoder) {
      return SetCoder.of(first);
    } else if (coder instanceof UnionCoder) {
      return UnionCoder.of(parts);
    } else if (coder instanceof TimestampedValue.TimestampedValueCoder) {
      return TimestampedValue.TimestampedValueCoder.of(first);
    }
    throw new Incompatible(
        "a schema has changed inside a %s, which cannot be converted"
            .formatted(coder.getClass().getSimpleName()));
  }

  /** Reads rows of an earlier schema. */
  private static final class Evolving<T> extends CustomCoder<T> {
    private final RowCoder old;
    private final SchemaCoder<T> next;

    Evolving(Schema old, SchemaCoder<T> next) {
      this.old = RowCoder.of(old);
      this.next = next;
    }

    @Override
    public void encode(T value, OutputStream out) throws IOException {
      next.encode(value, out);
    }

    @Override
    public T decode(InputStream in) throws IOException {
      return next.getFromRowFunction()
          .apply(SchemaChange.convert(old.decode(in), next.getSchema()));
    }
  }
}
