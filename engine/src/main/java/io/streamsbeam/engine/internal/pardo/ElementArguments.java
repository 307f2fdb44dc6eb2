package io.streamsbeam.engine.internal.pardo;

import static io.streamsbeam.engine.internal.element.Casts.unchecked;
import static java.util.Objects.requireNonNull;

import io.opentelemetry.context.Context;
import io.opentelemetry.context.Scope;
import io.streamsbeam.engine.internal.element.Envelope;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.DoFnOutputReceivers;
import org.apache.beam.sdk.transforms.SerializableFunction;
import org.apache.beam.sdk.transforms.reflect.DoFnInvoker;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.PaneInfo;
import org.apache.beam.sdk.values.CausedByDrain;
import org.apache.beam.sdk.values.PCollectionView;
import org.apache.beam.sdk.values.Row;
import org.apache.beam.sdk.values.TupleTag;
import org.apache.beam.sdk.values.ValueKind;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/** The parameters of a DoFn's methods, for the element that its context stands on. */
class ElementArguments extends DoFnInvoker.BaseArgumentProvider<Object, Object>
    implements DoFn.MultiOutputReceiver {
  final ElementContext context;
  private final DoFnOperator owner;
  private final Receiver<Object> main;

  ElementArguments(DoFnOperator owner) {
    this.owner = owner;
    this.context = new ElementContext(owner);
    this.main = new Receiver<>(context, owner.output());
  }

  /** Calls {@code @ProcessElement}, within the element's trace if it has one. */
  final DoFn.@Nullable ProcessContinuation process(DoFnInvoker<Object, Object> invoker) {
    Envelope envelope = context.envelope();
    return envelope.hasExtras() ? processInTrace(invoker) : invoker.invokeProcessElement(this);
  }

  @SuppressWarnings("try") // The scope only needs closing.
  private DoFn.@Nullable ProcessContinuation processInTrace(DoFnInvoker<Object, Object> invoker) {
    Context trace = context.envelope().extras().trace();
    if (trace == null) {
      return invoker.invokeProcessElement(this);
    }
    try (Scope unused = trace.makeCurrent()) {
      return invoker.invokeProcessElement(this);
    }
  }

  @Override
  public String getErrorContext() {
    return owner.site().step();
  }

  @Override
  public PipelineOptions pipelineOptions() {
    return owner.options();
  }

  @Override
  public DoFn<Object, Object>.ProcessContext processContext(DoFn<Object, Object> fn) {
    return context;
  }

  @Override
  public @Nullable Object element(DoFn<Object, Object> fn) {
    return context.element();
  }

  @Override
  public @Nullable Object schemaElement(int index) {
    SerializableFunction<@Nullable Object, Object> converter =
        unchecked(owner.details.getSchemaInformation().getElementConverters().get(index));
    return converter.apply(context.element());
  }

  @Override
  public Instant timestamp(DoFn<Object, Object> fn) {
    return context.timestamp();
  }

  @Override
  public BoundedWindow window() {
    return context.envelope().window();
  }

  @Override
  public PaneInfo paneInfo(DoFn<Object, Object> fn) {
    return context.pane();
  }

  @Override
  public @Nullable String currentRecordId(DoFn<Object, Object> fn) {
    return context.currentRecordId();
  }

  @Override
  public @Nullable Long currentRecordOffset(DoFn<Object, Object> fn) {
    return context.currentRecordOffset();
  }

  @Override
  public CausedByDrain causedByDrain(DoFn<Object, Object> fn) {
    return context.causedByDrain();
  }

  @Override
  public ValueKind valueKind(DoFn<Object, Object> fn) {
    return context.valueKind();
  }

  @Override
  public @Nullable Object sideInput(String tag) {
    PCollectionView<?> view = owner.details.getSideInputMapping().get(tag);
    return context.sideInput(requireNonNull(view, () -> "No side input is named " + tag));
  }

  @Override
  public DoFn.BundleFinalizer bundleFinalizer() {
    return owner::afterBundleCommit;
  }

  @Override
  public DoFn.OutputReceiver<Object> outputReceiver(DoFn<Object, Object> fn) {
    return main;
  }

  @Override
  public DoFn.OutputReceiver<Row> outputRowReceiver(DoFn<Object, Object> fn) {
    return getRowReceiver(owner.outputs.mainTag());
  }

  @Override
  public DoFn.MultiOutputReceiver taggedOutputReceiver(DoFn<Object, Object> fn) {
    return this;
  }

  @Override
  public <T> DoFn.OutputReceiver<T> get(TupleTag<T> tag) {
    return new Receiver<>(context, owner.outputs.get(tag));
  }

  @Override
  public <T> DoFn.OutputReceiver<Row> getRowReceiver(TupleTag<T> tag) {
    return DoFnOutputReceivers.windowedMultiReceiver(
            context, context::builder, owner.outputs.coders())
        .getRowReceiver(tag);
  }
}
