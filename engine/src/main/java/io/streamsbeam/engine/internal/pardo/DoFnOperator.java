package io.streamsbeam.engine.internal.pardo;

import static io.streamsbeam.engine.internal.element.Casts.unchecked;
import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.element.Flow;
import io.streamsbeam.engine.internal.run.BundleLimits;
import io.streamsbeam.engine.internal.run.Operator;
import io.streamsbeam.engine.internal.run.Output;
import io.streamsbeam.engine.internal.run.Site;
import io.streamsbeam.engine.internal.side.SideInputs;
import java.util.List;
import org.apache.beam.runners.core.DoFnRunner;
import org.apache.beam.runners.core.SimpleDoFnRunner;
import org.apache.beam.runners.core.StepContext;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.reflect.DoFnInvoker;
import org.apache.beam.sdk.transforms.reflect.DoFnInvokers;
import org.apache.beam.sdk.transforms.reflect.DoFnSignature;
import org.apache.beam.sdk.transforms.reflect.DoFnSignatures;
import org.apache.beam.sdk.util.DoFnWithExecutionInformation;
import org.apache.beam.sdk.values.TupleTag;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/** One copy of a DoFn: its life cycle, its bundles, its outputs and its side inputs. */
public abstract class DoFnOperator extends Operator {
  final ParDoSpec spec;
  final DoFnWithExecutionInformation details;
  final DoFn<Object, Object> fn;
  final DoFnSignature signature;
  final TaggedOutputs outputs;
  final SideInputs sideInputs;

  private BundleLimits limits;
  private @Nullable MutationCheck mutations;

  /** Made on the channel's thread, so that channels generate Beam's invokers side by side. */
  private @Nullable DoFnInvoker<Object, Object> invoker;

  private @Nullable DoFnRunner<Object, Object> runner;

  /** The elements that the open bundle may still take; 0 also when none is open. */
  private long room;

  private long bundleDue;
  private boolean inBundle;

  DoFnOperator(Site site, ParDoSpec spec) {
    super(site);
    this.spec = spec;
    this.details = spec.newFn();
    this.fn = unchecked(details.getDoFn());
    this.signature = DoFnSignatures.signatureForDoFn(fn);
    this.outputs =
        new TaggedOutputs(spec, unchecked(details.getMainOutputTag()), output, this::newOutput);
    this.sideInputs = new SideInputs(spec.sideInputs(), spec.input().allowedLateness());
    this.limits = job.limits(spec.outputs().values().stream().allMatch(Flow::bounded));
  }

  @Override
  public final Output output(String tag) {
    return outputs.get(new TupleTag<>(tag));
  }

  /** Fails the job if the DoFn changes its input or output. Call it before other output guards. */
  public final void enforceImmutability() {
    MutationCheck check = new MutationCheck(site().step());
    mutations = check;
    spec.outputs()
        .forEach(
            (tag, flow) ->
                output(tag)
                    .guardWith(
                        value -> {
                          check.watchOutput(value, flow.coder());
                          return value;
                        }));
  }

  /** Keeps each bundle open until the channel flushes, whatever limits the user has set. */
  public final void liftBundleLimits() {
    limits = BundleLimits.of(null, null, /* bounded= */ true);
  }

  @Override
  protected void open() {
    invoker = DoFnInvokers.invokerFor(fn);
    invoker.invokeSetup(new ElementArguments(this));
  }

  @Override
  protected void finishBundle() {
    endBundle();
    sideInputs.advance(outputWatermark());
  }

  @Override
  protected final void close() {
    if (invoker != null) {
      invoker.invokeTeardown();
    }
  }

  @Override
  public final Object userCode() {
    return fn;
  }

  /** Where Beam's runner finds state and timers. */
  StepContext stepContext() {
    return new DoFnStepContext(this::afterBundleCommit, null, null);
  }

  /** Makes sure that a bundle with room and time for this element is open. */
  final void admit(@Nullable Object value) {
    admitTimer();
    if (mutations != null) {
      mutations.watchInput(value, spec.input().coder());
    }
  }

  final void admitTimer() {
    if (room == 0 || ticker.now() >= bundleDue) {
      guarded(this::startBundle);
    }
    room--;
  }

  final DoFnInvoker<Object, Object> invoker() {
    return requireNonNull(invoker);
  }

  /** Beam's general way to call a DoFn, which allocates for every call. */
  final DoFnRunner<Object, Object> runner() {
    if (runner == null) {
      runner =
          new SimpleDoFnRunner<>(
              job.options(),
              fn,
              sideInputs,
              outputs,
              outputs.mainTag(),
              List.copyOf(outputs.coders().keySet()),
              stepContext(),
              spec.input().coder(),
              outputs.coders(),
              spec.input().strategy(),
              details.getSchemaInformation(),
              details.getSideInputMapping());
    }
    return runner;
  }

  final PipelineOptions options() {
    return job.options();
  }

  final void afterBundleCommit(Instant expiry, DoFn.BundleFinalizer.Callback callback) {
    finalizeLater(
        () -> {
          if (!expiry.isBeforeNow()) {
            callback.onBundleSuccess();
          } else {
            warnOnce(
                "The step '{}' has bundle callbacks that expired before their input was safe. They are not run. Give them more time than --checkpointMillis.");
          }
        });
    job.control().barriers().requestFinalization();
  }

  private void startBundle() {
    ticker.checkRunning();
    endBundle();
    inBundle = true;
    room = limits.elements();
    bundleDue = ticker.after(limits.millis());
    if (signature.startBundle() != null) {
      runner().startBundle();
    }
  }

  private void endBundle() {
    if (inBundle) {
      inBundle = false;
      room = 0;
      if (signature.finishBundle() != null) {
        runner().finishBundle();
      }
      if (mutations != null) {
        mutations.verify();
      }
    }
  }
}
