package io.streamsbeam.tests.flink;

import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.charset.StandardCharsets;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.PipelineResult;
import org.apache.beam.sdk.io.FileSystems;
import org.apache.beam.sdk.metrics.Metrics;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.GroupByKey;
import org.apache.beam.sdk.transforms.Impulse;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.values.KV;

/** Prints, for each of its two stages: "ran PID PARENT-PID $GREETING STAGED-NOTE". */
public final class WhereApp {
  private WhereApp() {}

  public static void main(String[] args) {
    Pipeline pipeline = Pipeline.create(PipelineOptionsFactory.fromArgs(args).create());
    pipeline
        .apply(Impulse.create())
        .apply("First", ParDo.of(new Locate<>()))
        .apply(GroupByKey.create())
        .apply("Second", ParDo.of(new Locate<>()));
    PipelineResult result = pipeline.run();
    result.waitUntilFinish();
    for (var places : result.metrics().allMetrics().getStringSets()) {
      if (places.getName().getName().equals("places")) {
        places.getAttempted().getStringSet().forEach(System.out::println);
      }
    }
  }

  static String note() throws IOException {
    try (InputStream in =
        Channels.newInputStream(
            FileSystems.open(FileSystems.matchNewResource("streams://note.txt", false)))) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    }
  }

  static final class Locate<T> extends DoFn<T, KV<String, String>> {
    @ProcessElement
    public void process(OutputReceiver<KV<String, String>> out) throws IOException {
      if ("die".equals(System.getenv("GREETING"))) {
        Runtime.getRuntime().halt(9);
      }
      ProcessHandle self = ProcessHandle.current();
      long parent = self.parent().map(ProcessHandle::pid).orElse(0L);
      Metrics.stringSet("where", "places")
          .add("ran %d %d %s %s".formatted(self.pid(), parent, System.getenv("GREETING"), note()));
      out.output(KV.of("key", "value"));
    }
  }
}
