package io.streamsbeam.tests.instance;

import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.GenerateSequence;
import org.apache.beam.sdk.options.Default;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.TypeDescriptors;
import org.joda.time.Duration;

/** A stream with one slow step in a fused chain, and an order that cannot be priced. */
public final class Troubled {
  public interface Options extends PipelineOptions {
    @Default.Long(-1)
    long getBadOrder();

    void setBadOrder(long order);
  }

  private Troubled() {}

  public static void main(String[] arguments) {
    Options options = PipelineOptionsFactory.fromArgs(arguments).as(Options.class);
    long bad = options.getBadOrder();
    Pipeline pipeline = Pipeline.create(options);
    pipeline
        .apply("Orders", GenerateSequence.from(0).withRate(100, Duration.standardSeconds(1)))
        .apply(
            "Name",
            MapElements.into(
                    TypeDescriptors.kvs(TypeDescriptors.strings(), TypeDescriptors.longs()))
                .via(n -> KV.of("<order>\n" + n, n)))
        .apply("Lookup", ParDo.of(new Lookup()))
        .apply(
            "Price",
            MapElements.into(TypeDescriptors.longs()).via(order -> 100 / (order.getValue() - bad)));
    pipeline.run();
  }

  static final class Lookup extends DoFn<KV<String, Long>, KV<String, Long>> {
    @ProcessElement
    public void process(ProcessContext context) throws InterruptedException {
      Thread.sleep(20);
      context.output(context.element());
    }
  }
}
