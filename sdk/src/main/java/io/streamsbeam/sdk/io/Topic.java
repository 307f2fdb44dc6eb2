package io.streamsbeam.sdk.io;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.internal.topic.elements.AdmittedClasses;
import io.streamsbeam.sdk.internal.topic.elements.ElementType;
import io.streamsbeam.sdk.internal.topic.steps.OwnSubscriptions;
import io.streamsbeam.sdk.internal.topic.steps.PublishFn;
import io.streamsbeam.sdk.internal.topic.steps.SubscribeSource;
import io.streamsbeam.sdk.internal.topic.wire.TopicPath;
import java.util.List;
import java.util.stream.Stream;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.coders.CannotProvideCoderException;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.io.Read;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.SerializableFunction;
import org.apache.beam.sdk.values.PBegin;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PDone;
import org.apache.beam.sdk.values.TypeDescriptor;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Streams of {@code Serializable} elements between jobs, or within one, matched by topic and type.
 *
 * <pre>{@code
 * readings.apply(Topic.Publish.ofType(Reading.class).to("plant/7/readings"));
 * pipeline.apply(Topic.Subscribe.ofType(Reading.class).from("plant/+/readings"));
 * }</pre>
 *
 * <p>The transforms are immutable: each setting returns a new one. {@link TopicOptions} selects the
 * broker.
 */
public final class Topic {
  private Topic() {}

  private static OwnSubscriptions join(Pipeline pipeline) {
    pipeline.getOptions().as(TopicOptions.class).setUsesTopics(true);
    return OwnSubscriptions.of(pipeline);
  }

  /** Sends each element, without its timestamp and window, to the topic's present subscribers. */
  public static final class Publish<T> extends PTransform<PCollection<T>, PDone> {
    private final ElementType<T> type;
    private final @Nullable TopicPath topic;

    private Publish(ElementType<T> type, @Nullable TopicPath topic) {
      this.type = type;
      this.topic = topic;
    }

    public static <T> Publish<T> ofType(Class<T> type) {
      return ofType(TypeDescriptor.of(type));
    }

    public static <T> Publish<T> ofType(TypeDescriptor<T> type) {
      return new Publish<>(ElementType.of(type), null);
    }

    /** Sets the topic: not empty, and without NUL, {@code +} and {@code #}. */
    public Publish<T> to(String topic) {
      return new Publish<>(type, TopicPath.name(topic));
    }

    public @Nullable String getTopic() {
      return topic == null ? null : topic.text();
    }

    public Class<? super T> getRawType() {
      return type.descriptor().getRawType();
    }

    public TypeDescriptor<T> getType() {
      return type.descriptor();
    }

    @Override
    public PDone expand(PCollection<T> input) {
      if (topic == null) {
        throw StreamsException.input("Topic.Publish has no topic. Call to(\"some/topic\") on it.");
      }
      OwnSubscriptions own = join(input.getPipeline());
      input.apply("Send", ParDo.of(new PublishFn<>(type, topic, own)));
      return PDone.in(input.getPipeline());
    }
  }

  /** The elements of exactly this type that are published on matching topics while the job runs. */
  public static final class Subscribe<T> extends PTransform<PBegin, PCollection<T>> {
    private final ElementType<T> type;
    private @Nullable TopicPath filter;
    private @Nullable Coder<T> coder;
    private @Nullable SerializableFunction<T, Instant> timestampFn;
    private @Nullable SerializableFunction<T, Instant> watermarkFn;
    private List<String> allowedClasses = List.of();

    private Subscribe(ElementType<T> type) {
      this.type = type;
    }

    public static <T> Subscribe<T> ofType(Class<T> type) {
      return ofType(TypeDescriptor.of(type));
    }

    public static <T> Subscribe<T> ofType(TypeDescriptor<T> type) {
      return new Subscribe<>(ElementType.of(type));
    }

    /**
     * Sets the topics. A level {@code +} matches any one level, a last level {@code #} the rest.
     */
    public Subscribe<T> from(String topic) {
      Subscribe<T> changed = copy();
      changed.filter = TopicPath.filter(topic);
      return changed;
    }

    /** Sets the coder of the output. Default: the one in the pipeline's coder registry. */
    public Subscribe<T> setCoder(Coder<T> coder) {
      Subscribe<T> changed = copy();
      changed.coder = requireNonNull(coder, "coder");
      return changed;
    }

    /** Sets each element's timestamp. Default: {@code BoundedWindow.TIMESTAMP_MIN_VALUE}. */
    public Subscribe<T> withTimestampFn(SerializableFunction<T, Instant> timestampFn) {
      Subscribe<T> changed = copy();
      changed.timestampFn = requireNonNull(timestampFn, "timestampFn");
      return changed;
    }

    /** The watermark is the latest time that this has given. Default: the timestamp function. */
    public Subscribe<T> withWatermarkFn(SerializableFunction<T, Instant> watermarkFn) {
      Subscribe<T> changed = copy();
      changed.watermarkFn = requireNonNull(watermarkFn, "watermarkFn");
      return changed;
    }

    /**
     * Lets elements hold classes that the subscribed type does not declare, such as the value of an
     * {@code Object} field.
     *
     * @param patterns class names, {@code com.acme.*} or {@code com.acme.**}; a leading {@code !}
     *     refuses, and the first match counts
     */
    public Subscribe<T> withAllowedClasses(String... patterns) {
      Subscribe<T> changed = copy();
      changed.allowedClasses =
          Stream.concat(allowedClasses.stream(), Stream.of(patterns).map(AdmittedClasses::pattern))
              .toList();
      return changed;
    }

    public @Nullable String getTopic() {
      return filter == null ? null : filter.text();
    }

    public Class<? super T> getRawType() {
      return type.descriptor().getRawType();
    }

    public TypeDescriptor<T> getType() {
      return type.descriptor();
    }

    public @Nullable Coder<T> getCoder() {
      return coder;
    }

    public @Nullable SerializableFunction<T, Instant> getTimestampFn() {
      return timestampFn;
    }

    public @Nullable SerializableFunction<T, Instant> getWatermarkFn() {
      return watermarkFn;
    }

    @Override
    public PCollection<T> expand(PBegin input) {
      if (filter == null) {
        throw StreamsException.input(
            "Topic.Subscribe has no topic. Call from(\"some/topic\") on it.");
      }
      SubscribeSource<T> source =
          new SubscribeSource<>(
              join(input.getPipeline()).add(type.name(), filter),
              type,
              allowedClasses,
              coder == null ? inferCoder(input) : coder,
              timestampFn,
              watermarkFn);
      return input.apply("Receive", Read.from(source)).setTypeDescriptor(type.descriptor());
    }

    private Coder<T> inferCoder(PBegin input) {
      try {
        return input.getPipeline().getCoderRegistry().getCoder(type.descriptor());
      } catch (CannotProvideCoderException e) {
        throw StreamsException.input(
            "Beam knows no coder for " + type.name() + ". Call setCoder on Topic.Subscribe.", e);
      }
    }

    private Subscribe<T> copy() {
      Subscribe<T> copy = new Subscribe<>(type);
      copy.filter = filter;
      copy.coder = coder;
      copy.timestampFn = timestampFn;
      copy.watermarkFn = watermarkFn;
      copy.allowedClasses = allowedClasses;
      return copy;
    }
  }
}
