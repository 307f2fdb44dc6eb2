package io.streamsbeam.instance.internal.console.graph;

import java.util.Set;

/** Which composites are open. */
public record Folding(boolean all, Set<String> ids, Set<Integer> revealedSteps) {
  public static final Folding NONE = new Folding(false, Set.of(), Set.of());
  public static final Folding ALL = new Folding(true, Set.of(), Set.of());

  boolean opens(Composite composite) {
    return !composite.isStep()
        && (all
            || ids.contains(composite.id())
            || composite.steps().stream().anyMatch(revealedSteps::contains));
  }
}
