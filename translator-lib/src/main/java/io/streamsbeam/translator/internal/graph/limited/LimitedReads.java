package io.streamsbeam.translator.internal.graph.limited;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Field;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.BoundedReadFromUnboundedSource;
import org.apache.beam.sdk.io.Read;
import org.apache.beam.sdk.io.UnboundedSource;
import org.apache.beam.sdk.runners.AppliedPTransform;
import org.apache.beam.sdk.runners.PTransformOverride;
import org.apache.beam.sdk.runners.PTransformOverrideFactory;
import org.apache.beam.sdk.transforms.Distinct;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.util.construction.PTransformMatchers;
import org.apache.beam.sdk.util.construction.ReplacementOutputs;
import org.apache.beam.sdk.values.PBegin;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.TupleTag;
import org.apache.beam.sdk.values.TypeDescriptor;
import org.apache.beam.sdk.values.ValueWithRecordId;
import org.joda.time.Duration;
import org.jspecify.annotations.Nullable;

/** Replaces Beam's limited reads with reads of a {@link LimitedSource}. */
public final class LimitedReads<T>
    implements PTransformOverrideFactory<
        PBegin, PCollection<T>, BoundedReadFromUnboundedSource<T>> {
  private LimitedReads() {}

  public static void replaceIn(Pipeline pipeline) {
    pipeline.replaceAll(
        List.of(
            PTransformOverride.of(
                PTransformMatchers.classEqualTo(BoundedReadFromUnboundedSource.class),
                new LimitedReads<>())));
  }

  @Override
  public PTransformReplacement<PBegin, PCollection<T>> getReplacementTransform(
      AppliedPTransform<PBegin, PCollection<T>, BoundedReadFromUnboundedSource<T>> applied) {
    BoundedReadFromUnboundedSource<T> read = applied.getTransform();
    @SuppressWarnings("unchecked") // The field's declared type.
    UnboundedSource<T, ?> source = (UnboundedSource<T, ?>) requireNonNull(field(read, "source"));
    long records = (Long) requireNonNull(field(read, "maxNumRecords"));
    long millis =
        field(read, "maxReadTime") instanceof Duration time ? time.getMillis() : Long.MAX_VALUE;
    return PTransformReplacement.of(
        applied.getPipeline().begin(),
        new Replacement<>(new LimitedSource<>(source, records, millis)));
  }

  @Override
  public Map<PCollection<?>, ReplacementOutput> mapOutputs(
      Map<TupleTag<?>, PCollection<?>> outputs, PCollection<T> replacement) {
    return ReplacementOutputs.singleton(outputs, replacement);
  }

  /** Beam's transform has no getters. */
  private static @Nullable Object field(BoundedReadFromUnboundedSource<?> read, String name) {
    try {
      Field field = BoundedReadFromUnboundedSource.class.getDeclaredField(name);
      field.setAccessible(true);
      return field.get(read);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("This is not the Beam that the runner was built with", e);
    }
  }

  private static final class Replacement<T> extends PTransform<PBegin, PCollection<T>> {
    private final LimitedSource<T> source;

    Replacement(LimitedSource<T> source) {
      this.source = source;
    }

    @Override
    public PCollection<T> expand(PBegin begin) {
      PCollection<ValueWithRecordId<T>> records = begin.apply("Read", Read.from(source));
      if (source.requiresDeduping()) {
        records =
            records.apply(
                Distinct.<ValueWithRecordId<T>, byte[]>withRepresentativeValueFn(
                        ValueWithRecordId::getId)
                    .withRepresentativeType(TypeDescriptor.of(byte[].class)));
      }
      return records
          .apply("StripIds", ParDo.of(new ValueWithRecordId.StripIdsDoFn<>()))
          .setCoder(source.recordCoder());
    }
  }
}
