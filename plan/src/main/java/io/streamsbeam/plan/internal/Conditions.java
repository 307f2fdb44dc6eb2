package io.streamsbeam.plan.internal;

/**
 * What a plan depends on, besides the pipeline and its widths.
 *
 * @param checkpointed without checkpoints nothing is ever done twice, so every input is stable
 * @param fastPaths false only in tests, which then leave groups to Beam's own general code
 */
public record Conditions(boolean checkpointed, boolean fastPaths) {
  public static Conditions of(boolean checkpointed) {
    return new Conditions(checkpointed, true);
  }
}
