package io.streamsbeam.engine.internal.pardo;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.element.SizeSampler;
import io.streamsbeam.engine.internal.run.Site;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToLongFunction;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.jspecify.annotations.Nullable;

/** The first half of a splittable DoFn: cuts each element into pieces that any channel may take. */
public final class RestrictionSplitter extends DoFnOperator {
  private final List<@Nullable Object> parts = new ArrayList<>();
  private final PieceArguments arguments =
      new PieceArguments(this) {
        @Override
        public DoFn.OutputReceiver<Object> outputReceiver(DoFn<Object, Object> unused) {
          return part -> context.builder(part).setReceiver(built -> parts.add(built.getValue()));
        }
      };

  public RestrictionSplitter(Site site, ParDoSpec spec) {
    super(site, spec);
  }

  /** Guesses the size of the pieces that it puts out, given a guess for its elements. */
  public static ToLongFunction<@Nullable Object> sizeOfPieces(SizeSampler elements) {
    return piece -> elements.estimate(((Piece) requireNonNull(piece)).value());
  }

  @Override
  protected void process(@Nullable Object value, Envelope envelope) {
    for (BoundedWindow window : envelope.windows()) {
      Envelope single = envelope.in(window);
      arguments.context.moveTo(value, single);
      arguments.restriction = invoker().invokeGetInitialRestriction(arguments);
      arguments.tracker = invoker().invokeNewTracker(arguments);
      invoker().invokeSplitRestriction(arguments);
      for (Object part : parts) {
        arguments.restriction = part;
        Object state = invoker().invokeGetInitialWatermarkEstimatorState(arguments);
        output.emit(new Piece(value, part, state, false), single);
      }
      parts.clear();
    }
  }
}
