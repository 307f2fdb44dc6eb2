package io.streamsbeam.tests.promises;

import java.io.Serializable;
import java.util.Map;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.TypeDescriptors;

/** An object of the test that DoFns and sources still reach after they have been serialized. */
final class Shared<T> implements Serializable {
  private static final Map<UUID, Object> OBJECTS = new ConcurrentHashMap<>();

  private final UUID id = UUID.randomUUID();

  Shared(T object) {
    OBJECTS.put(id, object);
  }

  /** A live view of what the collection has held so far. */
  static <T> Queue<T> contents(PCollection<T> elements) {
    Shared<Queue<T>> seen = new Shared<>(new ConcurrentLinkedQueue<>());
    elements.apply(
        "Keep" + seen.id, MapElements.into(TypeDescriptors.booleans()).via(e -> seen.get().add(e)));
    return seen.get();
  }

  @SuppressWarnings("unchecked") // The constructor stored a T.
  T get() {
    return (T) OBJECTS.get(id);
  }
}
