package io.streamsbeam.translator.internal.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.plan.internal.Conditions;
import io.streamsbeam.plan.internal.Node;
import io.streamsbeam.plan.internal.ParallelWidths;
import io.streamsbeam.plan.internal.Plan;
import io.streamsbeam.plan.internal.PlanJson;
import io.streamsbeam.plan.internal.Planner;
import io.streamsbeam.plan.internal.Stage;
import io.streamsbeam.plan.internal.Step;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.StreamsPipelineOptions;
import io.streamsbeam.translator.StreamsRunner;
import java.io.IOException;
import java.util.List;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.VarLongCoder;
import org.apache.beam.sdk.coders.VoidCoder;
import org.apache.beam.sdk.io.FileIO;
import org.apache.beam.sdk.io.GenerateSequence;
import org.apache.beam.sdk.io.TextIO;
import org.apache.beam.sdk.io.standin.ReshufflingSink;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.transforms.Count;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.GroupByKey;
import org.apache.beam.sdk.transforms.Keys;
import org.apache.beam.sdk.transforms.KvSwap;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.Reshuffle;
import org.apache.beam.sdk.transforms.ToString;
import org.apache.beam.sdk.transforms.View;
import org.apache.beam.sdk.transforms.WithKeys;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PBegin;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PCollectionView;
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

  private static List<String> roles(Plan plan, String name) {
    return plan.nodes().stream()
        .filter(node -> node.step().equals(step(plan, name).id()))
        .map(node -> node.role() + " " + node.stage())
        .toList();
  }

  @Test
  void theProtoAloneGivesThePlanWithItsLiftedCombinersGatesAndSideInputStages() throws IOException {
    Pipeline pipeline = pipeline("2");
    PCollection<Long> numbers = pipeline.apply("Numbers", GenerateSequence.from(0).to(10));
    PCollectionView<Iterable<Long>> all = numbers.apply(View.asIterable());
    numbers
        .apply(Reshuffle.viaRandomKey())
        .apply("Count", Count.perElement())
        .apply("Use", ParDo.of(new Stable()).withSideInputs(all));
    byte[] proto = GraphTranslator.translate(pipeline).pipeline().toByteArray();

    Plan plan =
        Planner.plan(
                RunnerApi.Pipeline.parseFrom(proto), ParallelWidths.parse("2"), Conditions.of(true))
            .plan();

    assertThat(partitioning(plan, "Reshuffle.ViaRandomKey/Reshuffle"))
        .isEqualTo(Step.Partitioning.ROUND_ROBIN);
    assertThat(roles(plan, "Count/Combine")).containsExactly("PRECOMBINE 1", "WINDOW_TABLES 2");
    assertThat(roles(plan, "Use"))
        .containsExactly(
            "SIDE_INPUT_KEY 3",
            "WINDOW_TABLES 3",
            "SIDE_INPUT_VIEW 3",
            "STABLE_INPUT_GATE 2",
            "SIDE_INPUT_GATE 2",
            "DO_FN 2");
    assertThat(plan.stages()).extracting(Stage::width).containsExactly(2, 2, 2, 1);
    assertThat(PlanJson.plan(PlanJson.toJson(plan))).isEqualTo(plan);
  }

  @Test
  void onlyAConnectorsKeyedReshuffleOfAStreamWaitsForCheckpoints() {
    Pipeline pipeline = pipeline("1");
    pipeline
        .apply(GenerateSequence.from(0))
        .apply(WithKeys.of("key"))
        .apply("Own", Reshuffle.of())
        .apply("Stream", new ReshufflingSink());
    pipeline.apply(Create.of(KV.of("key", 1L))).apply("Bounded", new ReshufflingSink());
    RunnerApi.Pipeline proto = GraphTranslator.translate(pipeline).pipeline();

    Plan plan = Planner.plan(proto, ParallelWidths.parse("1"), Conditions.of(true)).plan();

    assertThat(plan.nodes())
        .filteredOn(node -> node.role() == Node.Role.STABLE_INPUT_GATE)
        .extracting(Node::step)
        .containsExactly(step(plan, "Stream/Steady").id());
  }

  static final class Stable extends DoFn<KV<Long, Long>, Void> {
    @RequiresStableInput
    @ProcessElement
    public void process() {}
  }

  /** The planner knows these steps by Beam's names for them. */
  @Test
  void aFileSinkGetsItsGatesOrIsRefused() {
    Pipeline pipeline = pipeline("2");
    pipeline.apply(Create.of("line")).apply(FileIO.<String>write().via(TextIO.sink()).to("out"));
    RunnerApi.Pipeline proto = GraphTranslator.translate(pipeline).pipeline();
    ParallelWidths widths = ParallelWidths.parse("2");

    assertThat(Planner.plan(proto, widths, Conditions.of(true)).plan().nodes())
        .extracting(Node::role)
        .containsOnlyOnce(Node.Role.STABLE_INPUT_GATE, Node.Role.WHOLE_INPUT_GATE);
    for (String name : List.of("/Finalize", "/Gather bundles")) {
      RunnerApi.Pipeline.Builder renamed = proto.toBuilder();
      proto
          .getComponents()
          .getTransformsMap()
          .forEach(
              (id, transform) ->
                  renamed
                      .getComponentsBuilder()
                      .putTransforms(
                          id,
                          transform.toBuilder()
                              .setUniqueName(transform.getUniqueName().replace(name, "/Other"))
                              .build()));
      assertThatThrownBy(() -> Planner.plan(renamed.build(), widths, Conditions.of(true)))
          .hasMessageContaining("is not built as in the Beam that this release knows");
    }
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
