package io.streamsbeam.context.flink.internal.translate;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.context.flink.internal.worker.PrivateFields;
import io.streamsbeam.context.flink.internal.worker.WorkerTasks;
import io.streamsbeam.translator.internal.graph.GraphTranslator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.runners.flink.translation.functions.FlinkExecutableStageContextFactory;
import org.apache.beam.runners.flink.translation.wrappers.streaming.DoFnOperator;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.io.GenerateSequence;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.runners.TransformHierarchy;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.View;
import org.apache.beam.sdk.transforms.resourcehints.ResourceHints;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollectionView;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobgraph.JobVertex;
import org.apache.flink.runtime.metrics.groups.TaskMetricGroup;
import org.apache.flink.runtime.operators.BatchTask;
import org.apache.flink.runtime.operators.DataSourceTask;
import org.apache.flink.streaming.api.graph.StreamConfig;
import org.apache.flink.streaming.api.operators.SimpleOperatorFactory;
import org.apache.flink.streaming.api.operators.StreamOperatorFactory;
import org.junit.jupiter.api.Test;

/** What we assume of Beam and Flink where the compiler cannot check it. */
class BeamInternalsTest {
  private static final ClassLoader LOADER = BeamInternalsTest.class.getClassLoader();

  @Test
  void everyClassAndPackageThatIsNamedInAStringExists() throws IOException {
    Pattern name = Pattern.compile("\"(org\\.apache\\.(?:beam|flink)(?:\\.\\w+)+)\\.?\"");
    List<String> paths = new ArrayList<>();
    try (Stream<Path> files = Files.walk(Path.of("src/main/java"))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        name.matcher(Files.readString(file))
            .results()
            .forEach(match -> paths.add(match.group(1).replace('.', '/')));
      }
    }
    assertThat(paths)
        .isNotEmpty()
        .allMatch(
            path ->
                LOADER.getResource(path + ".class") != null
                    || LOADER.getResource(path + "/") != null);
  }

  @Test
  void thePrivateFieldsThatAreFollowedHaveTheirNamesAndTypes() throws NoSuchFieldException {
    assertThat(PrivateFields.get(FlinkExecutableStageContextFactory.class, "jobFactories", null))
        .isInstanceOf(Map.class);
    assertThat(Collection.class)
        .isAssignableFrom(
            BatchTask.class.getDeclaredField("chainedTasks").getType(),
            DataSourceTask.class.getDeclaredField("chainedTasks").getType());
    assertThat(Map.class)
        .isAssignableFrom(TaskMetricGroup.class.getDeclaredField("operators").getType());
  }

  @Test
  @SuppressWarnings("deprecation") // The view's coder is deprecated for all but runners.
  void aSideInputOfAStreamGetsTheCoderOfItsElementsAndEveryTaskIsOneOfOurs() {
    JobGraph job = streamWithASideInput();
    WorkerTasks.install(job);

    List<Coder<?>> coders = new ArrayList<>();
    for (JobVertex vertex : job.getVertices()) {
      assertThat(vertex.getInvokableClassName()).startsWith(WorkerTasks.class.getName());
      for (StreamConfig step :
          new StreamConfig(vertex.getConfiguration())
              .getTransitiveChainedTaskConfigsWithSelf(LOADER)
              .values()) {
        StreamOperatorFactory<?> factory = step.getStreamOperatorFactory(LOADER);
        if (factory instanceof SimpleOperatorFactory<?> simple
            && simple.getOperator() instanceof DoFnOperator<?, ?, ?> operator) {
          assertThat(PrivateFields.get(DoFnOperator.class, "numConcurrentCheckpoints", operator))
              .as("buffers for stable input")
              .isEqualTo(9);
          for (Object view :
              (Collection<?>) PrivateFields.get(DoFnOperator.class, "sideInputs", operator)) {
            coders.add(((PCollectionView<?>) view).getCoderInternal());
          }
        }
      }
    }
    assertThat(coders).singleElement().isInstanceOf(KvCoder.class);
  }

  private static JobGraph streamWithASideInput() {
    PipelineOptions options = PipelineOptionsFactory.create();
    Pipeline pipeline =
        Pipeline.forTransformHierarchy(new TransformHierarchy(ResourceHints.create()), options);
    var pairs = pipeline.apply(Create.of(KV.of(1L, 2L))).apply(View.asIterable());
    pipeline.apply(GenerateSequence.from(0)).apply(ParDo.of(new Ignore()).withSideInputs(pairs));
    RunnerApi.Pipeline proto = GraphTranslator.translate(pipeline).pipeline();
    FlinkSettings settings = new FlinkSettings(options, "job", proto, null, null);
    return FlinkTranslation.portable(PortablePipeline.forFlink(proto, null, options), settings);
  }

  private static final class Ignore extends DoFn<Long, Void> {
    @ProcessElement
    public void process() {}
  }
}
