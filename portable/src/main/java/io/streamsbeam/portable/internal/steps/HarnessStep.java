package io.streamsbeam.portable.internal.steps;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.run.Operator;
import io.streamsbeam.engine.internal.run.Output;
import io.streamsbeam.engine.internal.run.Site;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A step that runs in a harness. Unless it is its group's head it sees no element, and only stands
 * for the step in the engine: with its outputs, its watermarks and its metrics.
 */
class HarnessStep extends Operator {
  final Member member;

  private final Map<String, Output> outputs = new HashMap<>();

  HarnessStep(Site site, Member member) {
    super(site);
    this.member = member;
    member.transform().getOutputsMap().keySet().forEach(tag -> outputs.put(tag, newOutput()));
  }

  @Override
  public final Output output(String tag) {
    return requireNonNull(outputs.get(tag), tag);
  }

  /** An element that has left the harness for other readers. This step has had it there. */
  @Override
  protected void process(@Nullable Object value, Envelope envelope) throws Exception {}
}
