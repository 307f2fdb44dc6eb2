package io.streamsbeam.plan.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A step, or a part of one: an operator in each channel of a stage.
 *
 * @param id the same in every run
 * @param step the id of the step that its metrics and failures belong to
 * @param inputs none for a source; a stage's first node reads queues, any other one node before it
 * @param side the id of the side input that it helps to gather; null on a step's main path
 */
public record Node(
    String id, Role role, String step, int stage, List<Edge> inputs, @Nullable String side) {
  /** What a node does. */
  public enum Role {
    READ,
    ASSIGN_WINDOWS,
    /** Passes elements on, for a Flatten or a Reshuffle. */
    PASS,
    DO_FN,
    /** Cuts the elements of a splittable DoFn into pieces. */
    SPLIT_RESTRICTIONS,
    /** Makes elements wait until a checkpoint holds them. */
    STABLE_INPUT_GATE,
    /** Makes bounded input wait until all of it is there. */
    WHOLE_INPUT_GATE,
    /** Makes elements wait for their side inputs. */
    SIDE_INPUT_GATE,
    /** A lifted combiner, before the exchange. */
    PRECOMBINE,
    /** Groups in windows that do not merge and fire once. */
    WINDOW_TABLES,
    /** Groups in sessions that fire once. */
    SESSION_TABLES,
    /** Groups in any windows, on Beam's trigger machines. */
    TRIGGERS,
    /** Puts a side input under one key, so that its own trigger decides its panes. */
    SIDE_INPUT_KEY,
    /** Shows the panes of a side input to its readers. */
    SIDE_INPUT_VIEW;

    /** Whether it writes its step's collections, when it lies on the step's main path. */
    public boolean endsStep() {
      return switch (this) {
        case READ, ASSIGN_WINDOWS, PASS, DO_FN, WINDOW_TABLES, SESSION_TABLES, TRIGGERS -> true;
        default -> false;
      };
    }
  }

  /**
   * A way into a node.
   *
   * @param from the id of the node that sends
   * @param collection the id of the collection whose elements travel, or the parts made of them
   */
  public record Edge(String from, String collection, Step.Partitioning partitioning) {}

  public Node {
    inputs = List.copyOf(inputs);
  }
}
