package io.streamsbeam.tests.product.apps;

import java.lang.ref.WeakReference;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.transforms.Impulse;

/** Runs pipelines until the first one's options, which all its parts hold, have been collected. */
public final class OneAfterAnother {
  private static final int MOST_PIPELINES = 40;

  private OneAfterAnother() {}

  public static void main(String[] args) {
    WeakReference<String> first = run(args);
    for (int i = 0; i < MOST_PIPELINES && first.get() != null; i++) {
      var unused = run(args);
      System.gc();
    }
    System.out.println(first.get() == null ? "released" : "kept");
  }

  private static WeakReference<String> run(String[] args) {
    PipelineOptions options = PipelineOptionsFactory.fromArgs(args).create();
    String name = "job-" + options.getOptionsId();
    options.setJobName(name);
    Pipeline pipeline = Pipeline.create(options);
    pipeline.apply(Impulse.create());
    pipeline.run().waitUntilFinish();
    return new WeakReference<>(name);
  }
}
