package io.streamsbeam.cli.internal.graph;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonArray;
import com.google.gson.JsonParser;
import io.streamsbeam.plan.internal.Node;
import io.streamsbeam.plan.internal.Plan;
import io.streamsbeam.plan.internal.Stage;
import io.streamsbeam.plan.internal.Step;
import io.streamsbeam.plan.internal.Step.Input;
import io.streamsbeam.plan.internal.Step.Kind;
import io.streamsbeam.plan.internal.Step.Partitioning;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.List;
import org.junit.jupiter.api.Test;

class GraphFormatTest {
  private static final String ODD_NAME = "Say \"hi\"\n&\\";
  private static final Plan PLAN =
      new Plan(
          List.of(
              new Step("r", "Read", Kind.BOUNDED_READ, 2, 0, List.of(), List.of("a")),
              new Step(
                  "p",
                  ODD_NAME,
                  Kind.PAR_DO,
                  2,
                  0,
                  List.of(new Input("a", "r", Partitioning.FUSED)),
                  List.of("b")),
              new Step(
                  "g",
                  "Group",
                  Kind.GROUP_BY_KEY,
                  Step.AUTO_WIDTH,
                  1,
                  List.of(new Input("b", "p", Partitioning.BY_KEY)),
                  List.of())),
          List.of(new Stage(2, true, false), new Stage(Step.AUTO_WIDTH, true, false)),
          List.of(
              new Node("r", Node.Role.READ, "r", 0, List.of(), null),
              new Node(
                  "p",
                  Node.Role.DO_FN,
                  "p",
                  0,
                  List.of(new Node.Edge("r", "a", Partitioning.FUSED)),
                  null),
              new Node(
                  "g",
                  Node.Role.WINDOW_TABLES,
                  "g",
                  1,
                  List.of(new Node.Edge("p", "b", Partitioning.BY_KEY)),
                  null)));

  private static String print(GraphFormat format) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    format.print(PLAN, new PrintStream(out, true, UTF_8));
    return out.toString(UTF_8);
  }

  @Test
  void textGroupsStepsByStageAndShowsExchanges() {
    assertThat(print(GraphFormat.TEXT))
        .isEqualTo(
            """
            Stage 1, width 2
              Read  [bounded read]
              Say "hi" &\\  [ParDo]
            Stage 2, width auto
              Group  [group by key]
                  <- by key: Say "hi" &\\
            """);
  }

  @Test
  void dotKeepsNamesAsText() {
    assertThat(print(GraphFormat.DOT))
        .contains(
            "step1 [label=\"Say \\\"hi\\\" &amp;\\\\\\nParDo\"];",
            "step0 -> step1;",
            "step1 -> step2 [label=\" by key\", style=dashed];");
  }

  @Test
  void jsonNamesEachInputsStep() {
    JsonArray steps =
        JsonParser.parseString(print(GraphFormat.JSON)).getAsJsonObject().getAsJsonArray("steps");

    assertThat(steps.get(2))
        .isEqualTo(
            JsonParser.parseString(
                """
                {"name": "Group", "kind": "GROUP_BY_KEY", "stage": 2, "width": "auto",
                 "inputs": [{"step": "Say \\"hi\\"\\n&\\\\", "partitioning": "BY_KEY"}]}
                """));
  }
}
