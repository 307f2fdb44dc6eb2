package io.streamsbeam.engine.internal.element;

import static io.streamsbeam.engine.internal.element.Casts.unchecked;
import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.CoderException;
import org.apache.beam.sdk.coders.CollectionCoder;
import org.apache.beam.sdk.coders.IterableCoder;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.ListCoder;
import org.apache.beam.sdk.coders.MapCoder;
import org.apache.beam.sdk.coders.NullableCoder;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.SchemaCoder;
import org.apache.beam.sdk.transforms.join.CoGbkResult;
import org.apache.beam.sdk.transforms.join.UnionCoder;
import org.apache.beam.sdk.util.CoderUtils;
import org.apache.beam.sdk.util.UserCodeException;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.Row;
import org.apache.beam.sdk.values.RowWithStorage;
import org.apache.beam.vendor.guava.v32_1_2_jre.com.google.common.collect.Iterables;
import org.jspecify.annotations.Nullable;

/**
 * Gives rows the schemas that their coder declares, as encoding and decoding would. Beam's own
 * transforms count on that: they put out rows whose fields have other names. A value that is right
 * already is passed on as it is.
 */
public final class DeclaredRows {
  private DeclaredRows() {}

  /** The correction for the values of a coder; null if they hold no rows. */
  public static @Nullable UnaryOperator<@Nullable Object> of(Coder<?> coder) {
    if (coder instanceof SchemaCoder<?> schema) {
      return schema.getEncodedTypeDescriptor().getRawType() == Row.class
          ? new Rows(schema.getSchema())
          : null;
    } else if (coder instanceof NullableCoder<?> nullable) {
      return of(nullable.getValueCoder());
    } else if (coder instanceof KvCoder<?, ?> pair) {
      return pairs(of(pair.getKeyCoder()), of(pair.getValueCoder()));
    } else if (coder instanceof MapCoder<?, ?> map) {
      return maps(of(map.getKeyCoder()), of(map.getValueCoder()));
    } else if (coder instanceof IterableCoder
        || coder instanceof ListCoder
        || coder instanceof CollectionCoder) {
      return iterables(of(coder.getCoderArguments().get(0)));
    } else if (coder instanceof UnionCoder || coder instanceof CoGbkResult.CoGbkResultCoder) {
      // These hold the elements of other collections, which have been corrected there.
      return null;
    }
    List<? extends Coder<?>> parts = coder.getCoderArguments();
    boolean holdsRows = parts != null && parts.stream().anyMatch(part -> of(part) != null);
    return holdsRows ? value -> value == null ? null : copy(unchecked(coder), value) : null;
  }

  /** A round trip through the coder. */
  public static @Nullable Object copy(Coder<Object> coder, @Nullable Object value) {
    try {
      return CoderUtils.clone(coder, value);
    } catch (CoderException e) {
      throw UserCodeException.wrap(e);
    }
  }

  private static @Nullable UnaryOperator<@Nullable Object> of(Schema.FieldType type) {
    return switch (type.getTypeName()) {
      case ROW -> new Rows(requireNonNull(type.getRowSchema()));
      case ARRAY, ITERABLE -> iterables(of(requireNonNull(type.getCollectionElementType())));
      case MAP ->
          maps(
              of(requireNonNull(type.getMapKeyType())), of(requireNonNull(type.getMapValueType())));
      default -> null;
    };
  }

  private static @Nullable UnaryOperator<@Nullable Object> pairs(
      @Nullable UnaryOperator<@Nullable Object> keys,
      @Nullable UnaryOperator<@Nullable Object> values) {
    if (keys == null && values == null) {
      return null;
    }
    return given -> {
      if (!(given instanceof KV<?, ?> pair)) {
        return given;
      }
      Object key = apply(keys, pair.getKey());
      Object value = apply(values, pair.getValue());
      return isSame(key, pair.getKey()) && isSame(value, pair.getValue())
          ? pair
          : KV.of(key, value);
    };
  }

  private static @Nullable UnaryOperator<@Nullable Object> maps(
      @Nullable UnaryOperator<@Nullable Object> keys,
      @Nullable UnaryOperator<@Nullable Object> values) {
    if (keys == null && values == null) {
      return null;
    }
    return given -> {
      if (!(given instanceof Map<?, ?> map)) {
        return given;
      }
      Map<@Nullable Object, @Nullable Object> corrected = new LinkedHashMap<>();
      map.forEach((key, value) -> corrected.put(apply(keys, key), apply(values, value)));
      return corrected;
    };
  }

  private static @Nullable UnaryOperator<@Nullable Object> iterables(
      @Nullable UnaryOperator<@Nullable Object> each) {
    if (each == null) {
      return null;
    }
    return given -> {
      if (given instanceof Collection<?> all) {
        List<@Nullable Object> corrected = new ArrayList<>(all.size());
        boolean right = true;
        for (Object value : all) {
          Object next = each.apply(value);
          right &= isSame(next, value);
          corrected.add(next);
        }
        return right ? all : corrected;
      }
      // It may lie on disk, and not fit the heap.
      return given instanceof Iterable<?> lazy ? Iterables.transform(lazy, each::apply) : given;
    };
  }

  private static @Nullable Object apply(
      @Nullable UnaryOperator<@Nullable Object> correction, @Nullable Object value) {
    return correction == null ? value : correction.apply(value);
  }

  @SuppressWarnings("ReferenceEquality") // Tells whether a value was replaced.
  private static boolean isSame(@Nullable Object one, @Nullable Object other) {
    return one == other;
  }

  private static final class Rows implements UnaryOperator<@Nullable Object> {
    private final Schema schema;

    /** By the index of the fields that hold rows. */
    private final Map<Integer, UnaryOperator<@Nullable Object>> nested = new HashMap<>();

    /** The last schema that was found equal to the declared one. Any thread may replace it. */
    private Schema accepted;

    Rows(Schema schema) {
      this.schema = schema;
      this.accepted = schema;
      for (int i = 0; i < schema.getFieldCount(); i++) {
        UnaryOperator<@Nullable Object> correction = of(schema.getField(i).getType());
        if (correction != null) {
          nested.put(i, correction);
        }
      }
    }

    @Override
    public @Nullable Object apply(@Nullable Object given) {
      if (!(given instanceof Row row)) {
        return given;
      }
      boolean right = hasDeclaredForm(row);
      if (right && nested.isEmpty()) {
        return row;
      }
      if (row.getFieldCount() != schema.getFieldCount()) {
        throw new IllegalArgumentException(
            "A row has the fields %s, but its collection declares %s"
                .formatted(row.getSchema().getFieldNames(), schema.getFieldNames()));
      }
      List<@Nullable Object> values = new ArrayList<>(row.getFieldCount());
      for (int i = 0; i < row.getFieldCount(); i++) {
        Object value = row.getValue(i);
        Object corrected = DeclaredRows.apply(nested.get(i), value);
        right &= isSame(corrected, value);
        values.add(corrected);
      }
      return right ? row : Row.withSchema(schema).attachValues(values);
    }

    /** A row that is a view of a POJO has that POJO's {@code equals}, and is for one thread. */
    private boolean hasDeclaredForm(Row row) {
      if (!(row instanceof RowWithStorage)) {
        return false;
      }
      if (!isSame(row.getSchema(), accepted)) {
        if (!row.getSchema().equals(schema)) {
          return false;
        }
        accepted = row.getSchema();
      }

      return true;
    }
  }
}
