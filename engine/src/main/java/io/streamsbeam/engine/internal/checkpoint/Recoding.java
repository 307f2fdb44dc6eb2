package io.streamsbeam.engine.internal.checkpoint;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.element.Flow;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.state.StateSpec;
import org.jspecify.annotations.Nullable;

/**
 * How one node reads what a job with other code has stored. Each of its coders reads the old bytes
 * and writes the new.
 *
 * @param isIdentity whether all bytes stay as they are, and no state is dropped
 * @param input the node's input; for a grouping, pairs
 * @param accumulators null unless the node combines
 * @param droppedNames states, timers and timer families that the new code lacks
 * @param migrations the states whose coders have changed, by their ids
 */
public record Recoding(
    boolean isIdentity,
    @Nullable Flow input,
    @Nullable Coder<Object> accumulators,
    Set<String> droppedNames,
    Map<String, StateSpec<?>> migrations) {
  /** For a node whose code is unchanged. A source has no input. */
  public static Recoding none(@Nullable Flow input) {
    return new Recoding(true, input, null, Set.of(), Map.of());
  }

  public Flow flow() {
    return requireNonNull(input);
  }

  /** Reads a key, and returns its identity. */
  public Object readKey(Decoder in) throws IOException {
    return flow().keys().read(in);
  }

  public boolean keepsState(String id) {
    return !droppedNames.contains(id);
  }

  public boolean keepsTimer(String family, String id) {
    return !droppedNames.contains(family.isEmpty() ? id : family);
  }

  public Optional<StateSpec<?>> migrating(String id) {
    return Optional.ofNullable(migrations.get(id));
  }
}
