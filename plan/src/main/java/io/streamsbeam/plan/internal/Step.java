package io.streamsbeam.plan.internal;

import static java.util.Objects.requireNonNull;

import java.util.List;

/**
 * One transform that the engine runs itself.
 *
 * @param id the transform's id in the portable pipeline
 * @param name its unique full name, with a slash after each enclosing composite
 * @param width the number of channels, or {@link #AUTO_WIDTH}; a source with fewer splits runs on
 *     fewer
 * @param stage steps of one stage are fused: a channel runs them on one thread
 * @param outputs the ids of the collections that it writes
 */
public record Step(
    String id,
    String name,
    Kind kind,
    int width,
    int stage,
    List<Input> inputs,
    List<String> outputs) {

  /** As many channels as the machine that runs the job has cores. */
  public static final int AUTO_WIDTH = 0;

  public enum Kind {
    IMPULSE,
    BOUNDED_READ,
    UNBOUNDED_READ,
    TEST_STREAM,
    PAR_DO,
    STATEFUL_PAR_DO,
    SPLITTABLE_PAR_DO,
    FLATTEN,
    WINDOW,
    GROUP_BY_KEY,
    COMBINE_PER_KEY,
    RESHUFFLE
  }

  /** How the elements of an input reach the step's channels. */
  public enum Partitioning {
    /** By a method call within the channel. */
    FUSED,
    /** Each channel hands over to the channel of the same number. */
    FORWARD,
    BY_KEY,
    ROUND_ROBIN,
    /** A side input: every channel sees all of it. */
    BROADCAST
  }

  /** A collection that the step reads, and the id of the step that writes it. */
  public record Input(String collection, String producer, Partitioning partitioning) {}

  public Step {
    requireNonNull(id);
    requireNonNull(name);
    requireNonNull(kind);
    inputs = List.copyOf(inputs);
    outputs = List.copyOf(outputs);
  }
}
