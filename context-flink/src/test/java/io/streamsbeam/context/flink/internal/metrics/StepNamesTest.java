package io.streamsbeam.context.flink.internal.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.plan.internal.Plan;
import io.streamsbeam.plan.internal.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StepNamesTest {
  private static final String LONG = "Long/" + "x".repeat(80);

  private final StepNames names;

  StepNamesTest() {
    RunnerApi.Pipeline.Builder pipeline = RunnerApi.Pipeline.newBuilder();
    List<Step> steps = new ArrayList<>();
    for (String name : List.of("Read/Read", "Split words/ParMultiDo(Split)", "Sum (all)", LONG)) {
      String id = name.replaceAll("\\W", "-");
      pipeline
          .getComponentsBuilder()
          .putTransforms(id, RunnerApi.PTransform.newBuilder().setUniqueName(name).build());
      String shown = name.replace("/ParMultiDo(Split)", "");
      steps.add(new Step(id, shown, Step.Kind.PAR_DO, 1, 0, List.of(), List.of()));
    }
    names = new StepNames(new Plan(steps), pipeline.build());
  }

  @ParameterizedTest
  @CsvSource({
    "Split words/ParMultiDo(Split), Split words",
    "Split-words-ParMultiDo-Split-, Split words",
    "Read-Read/ProcessKeyedElements/Part, Read/Read",
    "/un/known, /un/known"
  })
  void aLabelIsAStepsNameOrId(String label, String step) {
    assertThat(names.ofLabel(label)).isEqualTo(step);
  }

  @ParameterizedTest
  @CsvSource({
    "Sum (all), Sum (all)",
    "Source: Read/Read, Read/Read",
    "[1]Split words/ParMultiDo(Split), Split words",
    "FlatMap (FlatMap at Split words/ParMultiDo(Split)), Split words",
    "DataSource (at Read/Read (org.apache.beam.runners.flink.SourceInputFormat)), Read/Read",
    "'MapPartition (MapPartition at [2]{Read, Sum})', '[2]{Read, Sum}'",
    "FlatMap (FlatMap at Split words/ParMultiDo(Split).output),",
    "Map (Key Extractor),"
  })
  void anOperatorIsAStepOrAStageOrPlumbing(String operator, String step) {
    assertThat(names.ofOperator(operator)).isEqualTo(Optional.ofNullable(step));
  }

  @Test
  void aNameThatFlinkHasCutSaysSo() {
    assertThat(names.ofOperator(("FlatMap (FlatMap at " + LONG + ")").substring(0, 80)))
        .contains(LONG.substring(0, 60) + "...");
  }
}
