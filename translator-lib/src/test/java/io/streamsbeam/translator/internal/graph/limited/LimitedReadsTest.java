package io.streamsbeam.translator.internal.graph.limited;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.translator.StreamsRunner;
import java.util.ArrayList;
import java.util.List;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.CountingSource;
import org.apache.beam.sdk.io.Read;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.runners.TransformHierarchy;
import org.joda.time.Duration;
import org.junit.jupiter.api.Test;

/** This fails if Beam builds its limited reads from another transform, or renames its fields. */
class LimitedReadsTest {
  @Test
  @SuppressWarnings("deprecation") // The only unbounded source in Beam's core.
  void replacesEachKindOfLimit() {
    PipelineOptions options = PipelineOptionsFactory.create();
    options.setRunner(StreamsRunner.class);
    Pipeline pipeline = Pipeline.create(options);
    Read.Unbounded<Long> endless = Read.from(CountingSource.unbounded());
    pipeline.apply("Counted", endless.withMaxNumRecords(3));
    pipeline.apply("Timed", endless.withMaxReadTime(Duration.millis(5)));

    LimitedReads.replaceIn(pipeline);

    List<Object> sources = new ArrayList<>();
    pipeline.traverseTopologically(
        new Pipeline.PipelineVisitor.Defaults() {
          @Override
          public CompositeBehavior enterCompositeTransform(TransformHierarchy.Node node) {
            if (node.getTransform() instanceof Read.Bounded<?> read) {
              sources.add(read.getSource());
            }
            return CompositeBehavior.ENTER_TRANSFORM;
          }
        });
    assertThat(sources).hasSize(2).hasOnlyElementsOfType(LimitedSource.class);
  }
}
