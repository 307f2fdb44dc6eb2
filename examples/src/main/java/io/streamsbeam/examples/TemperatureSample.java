package io.streamsbeam.examples;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.PipelineResult;
import org.apache.beam.sdk.io.GenerateSequence;
import org.apache.beam.sdk.metrics.DistributionResult;
import org.apache.beam.sdk.metrics.MetricNameFilter;
import org.apache.beam.sdk.metrics.MetricQueryResults;
import org.apache.beam.sdk.metrics.MetricResult;
import org.apache.beam.sdk.metrics.Metrics;
import org.apache.beam.sdk.metrics.MetricsFilter;
import org.apache.beam.sdk.options.Default;
import org.apache.beam.sdk.options.Description;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.Flatten;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PBegin;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PCollectionList;
import org.apache.beam.sdk.values.TupleTag;
import org.apache.beam.sdk.values.TupleTagList;
import org.apache.beam.sdk.values.TypeDescriptors;
import org.joda.time.Duration;

/**
 * Simulated thermometers that now and then report nonsense. The job tells good readings from bad
 * ones and keeps metrics of both, which {@code main} prints while the job runs.
 */
public final class TemperatureSample {
  private static final String NAMESPACE = "TemperatureSample";
  private static final TupleTag<KV<String, Double>> GOOD = new TupleTag<>("good") {};
  private static final TupleTag<KV<String, Double>> BAD = new TupleTag<>("bad") {};

  private TemperatureSample() {}

  public interface Options extends PipelineOptions {
    @Description("The number of thermometers.")
    @Default.Integer(3)
    int getDevices();

    void setDevices(int devices);

    @Description("The readings that each device takes in a second.")
    @Default.Integer(10)
    int getRate();

    void setRate(int readingsPerSecond);

    @Description("The readings after which a device stops; with 0 it never does.")
    @Default.Long(0)
    long getReadings();

    void setReadings(long readings);

    @Description("A reading of this many degrees or more is bad.")
    @Default.Double(100)
    double getBadTempThreshold();

    void setBadTempThreshold(double degrees);
  }

  public static void main(String[] args) {
    PipelineOptionsFactory.register(Options.class);
    Options options = PipelineOptionsFactory.fromArgs(args).withValidation().as(Options.class);
    Pipeline pipeline = Pipeline.create(options);
    List<PCollection<KV<String, Double>>> devices = new ArrayList<>();
    for (int number = 1; number <= options.getDevices(); number++) {
      devices.add(pipeline.apply("Device_" + number, new Device(number)));
    }
    PCollectionList.of(devices)
        .apply("MergeReadings", Flatten.pCollections())
        .apply(
            "ValidateReadings",
            ParDo.of(new Validate(options.getBadTempThreshold()))
                .withOutputTags(GOOD, TupleTagList.of(BAD)))
        .get(BAD)
        .apply("ReportBadReadings", ParDo.of(new Report()));

    PipelineResult result = pipeline.run();
    PipelineResult.State state;
    do {
      state = result.waitUntilFinish(Duration.standardSeconds(2));
      printMetrics(result);
    } while (state == null || !state.isTerminal());
  }

  private static void printMetrics(PipelineResult result) {
    MetricsFilter ours =
        MetricsFilter.builder().addNameFilter(MetricNameFilter.inNamespace(NAMESPACE)).build();
    MetricQueryResults metrics = result.metrics().queryMetrics(ours);
    Map<String, String> values = new TreeMap<>();
    for (MetricResult<Long> counter : metrics.getCounters()) {
      values.put(counter.getName().getName(), counter.getAttempted().toString());
    }
    for (MetricResult<DistributionResult> distribution : metrics.getDistributions()) {
      DistributionResult value = distribution.getAttempted();
      values.put(
          distribution.getName().getName(),
          String.format(
              Locale.ROOT,
              "%d readings, min %d, max %d, mean %.1f",
              value.getCount(),
              value.getMin(),
              value.getMax(),
              value.getMean()));
    }
    values.forEach((name, value) -> System.out.printf("%-14s %s%n", name, value));
    System.out.println();
  }

  /** One thermometer. Every twentieth reading is far too high. */
  static final class Device extends PTransform<PBegin, PCollection<KV<String, Double>>> {
    private final int number;

    Device(int number) {
      this.number = number;
    }

    @Override
    public PCollection<KV<String, Double>> expand(PBegin begin) {
      Options options = begin.getPipeline().getOptions().as(Options.class);
      GenerateSequence ticks =
          GenerateSequence.from(0).withRate(options.getRate(), Duration.standardSeconds(1));
      return begin
          .apply("Tick", options.getReadings() > 0 ? ticks.to(options.getReadings()) : ticks)
          .apply(
              "Map",
              MapElements.into(
                      TypeDescriptors.kvs(TypeDescriptors.strings(), TypeDescriptors.doubles()))
                  .via(tick -> KV.of("device_" + number, temperature(tick))));
    }

    private double temperature(long tick) {
      double noise = new SplittableRandom(tick * 1000 + number).nextDouble(-3, 3);
      return noise + (tick % 20 == 19 ? 500 : 20 + number % 10);
    }
  }

  static final class Validate extends DoFn<KV<String, Double>, KV<String, Double>> {
    private final double threshold;

    Validate(double threshold) {
      this.threshold = threshold;
    }

    @ProcessElement
    public void process(@Element KV<String, Double> reading, MultiOutputReceiver out) {
      String device = reading.getKey();
      if (reading.getValue() < threshold) {
        long degrees = Math.round(reading.getValue());
        Metrics.distribution(NAMESPACE, "good.summary").update(degrees);
        Metrics.distribution(NAMESPACE, "good." + device).update(degrees);
        out.get(GOOD).output(reading);
      } else {
        Metrics.counter(NAMESPACE, "bad.total").inc();
        Metrics.counter(NAMESPACE, "bad." + device).inc();
        out.get(BAD).output(reading);
      }
    }
  }

  /** What a step prints goes to the job's log. */
  static final class Report extends DoFn<KV<String, Double>, Void> {
    @ProcessElement
    public void process(@Element KV<String, Double> reading) {
      System.out.println(
          "Bad reading from " + reading.getKey() + ": " + Math.round(reading.getValue()));
    }
  }
}
