package io.streamsbeam.translator.internal.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.StreamsPipelineOptions;
import io.streamsbeam.translator.StreamsRunner;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.VarLongCoder;
import org.apache.beam.sdk.coders.VoidCoder;
import org.apache.beam.sdk.io.GenerateSequence;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.transforms.GroupByKey;
import org.apache.beam.sdk.transforms.Keys;
import org.apache.beam.sdk.transforms.KvSwap;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.transforms.ToString;
import org.apache.beam.sdk.transforms.WithKeys;
import org.apache.beam.sdk.values.PBegin;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.WindowingStrategy;
import org.junit.jupiter.api.Test;

class GraphTranslatorTest {
  private static Pipeline pipeline(String widths) {
    StreamsPipelineOptions options = PipelineOptionsFactory.as(StreamsPipelineOptions.class);
    options.setRunner(StreamsRunner.class);
    options.setParallelWidths(widths);
    return Pipeline.create(options);
  }

  private static Step step(Plan plan, String name) {
    return plan.steps().stream().filter(step -> step.name().startsWith(name)).findFirst().get();
  }

  private static Step.Partitioning partitioning(Plan plan, String name) {
    return step(plan, name).inputs().get(0).partitioning();
  }

  @Test
  void elementsArePartitionedOnlyBeforeAGroupingAndWhereTheWidthChanges() {
    Pipeline pipeline = pipeline("2,Key=3,Swap=4");
    pipeline
        .apply("Numbers", GenerateSequence.from(0).to(10))
        .apply("Text", ToString.elements())
        .apply("Key", WithKeys.of("key"))
        .apply("Swap", KvSwap.create())
        .apply("Group", GroupByKey.create())
        .apply("Only", Keys.create());

    Plan plan = GraphTranslator.translate(pipeline).plan();

    assertThat(step(plan, "Numbers").kind()).isEqualTo(Step.Kind.BOUNDED_READ);
    assertThat(partitioning(plan, "Text")).isEqualTo(Step.Partitioning.FUSED);
    assertThat(partitioning(plan, "Key")).isEqualTo(Step.Partitioning.ROUND_ROBIN);
    assertThat(partitioning(plan, "Swap")).isEqualTo(Step.Partitioning.BY_KEY);
    assertThat(partitioning(plan, "Group")).isEqualTo(Step.Partitioning.BY_KEY);
    assertThat(step(plan, "Only").stage()).isEqualTo(step(plan, "Group").stage());
  }

  @Test
  void aGroupingByVoidRunsOnOneChannelWhateverItsWidth() {
    Pipeline pipeline = pipeline("4,GBK=8");
    pipeline
        .apply(GenerateSequence.from(0).to(10))
        .apply("AddKey", WithKeys.of((Void) null))
        .setCoder(KvCoder.of(VoidCoder.of(), VarLongCoder.of()))
        .apply("GBK", GroupByKey.create());

    Plan plan = GraphTranslator.translate(pipeline).plan();

    assertThat(step(plan, "AddKey").width()).isEqualTo(4);
    assertThat(step(plan, "GBK").width()).isEqualTo(1);
  }

  @Test
  void aPrimitiveOfAnotherRunnerIsRefusedByItsName() {
    Pipeline pipeline = pipeline("1");
    pipeline.apply(
        "Foreign",
        new PTransform<PBegin, PCollection<Long>>() {
          @Override
          public PCollection<Long> expand(PBegin input) {
            return PCollection.createPrimitiveOutputInternal(
                input.getPipeline(),
                WindowingStrategy.globalDefault(),
                PCollection.IsBounded.BOUNDED,
                VarLongCoder.of());
          }
        });

    assertThatThrownBy(() -> GraphTranslator.translate(pipeline))
        .isInstanceOf(StreamsException.class)
        .hasMessageStartingWith("Cannot run the transform 'Foreign'");
  }
}
