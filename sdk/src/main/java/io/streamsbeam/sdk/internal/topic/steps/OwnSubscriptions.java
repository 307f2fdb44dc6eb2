package io.streamsbeam.sdk.internal.topic.steps;

import static java.util.stream.Collectors.toSet;

import io.streamsbeam.sdk.internal.topic.wire.TopicPath;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.WeakHashMap;
import org.apache.beam.sdk.Pipeline;

/**
 * The subscriptions of one pipeline. Its publishers wait for them, or a job would race with itself
 * at the start. A publisher holds this object and is serialized only when the pipeline runs, so the
 * order in which the transforms are applied does not matter.
 */
public final class OwnSubscriptions implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final Map<Pipeline, OwnSubscriptions> BY_PIPELINE = new WeakHashMap<>();

  /** One {@code Topic.Subscribe} transform. */
  public record Subscription(UUID id, String typeName, TopicPath filter) implements Serializable {}

  private final List<Subscription> subscriptions = new ArrayList<>();

  private OwnSubscriptions() {}

  public static synchronized OwnSubscriptions of(Pipeline pipeline) {
    return BY_PIPELINE.computeIfAbsent(pipeline, p -> new OwnSubscriptions());
  }

  public Subscription add(String typeName, TopicPath filter) {
    Subscription subscription = new Subscription(UUID.randomUUID(), typeName, filter);
    subscriptions.add(subscription);
    return subscription;
  }

  Set<UUID> matching(String typeName, TopicPath topic) {
    return subscriptions.stream()
        .filter(s -> s.typeName().equals(typeName) && s.filter().matches(topic))
        .map(Subscription::id)
        .collect(toSet());
  }
}
