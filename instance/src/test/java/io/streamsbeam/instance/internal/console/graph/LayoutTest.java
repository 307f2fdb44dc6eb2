package io.streamsbeam.instance.internal.console.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.instance.internal.console.graph.Picture.Arrow;
import io.streamsbeam.instance.internal.console.graph.Picture.Box;
import io.streamsbeam.instance.internal.console.graph.Picture.Point;
import io.streamsbeam.plan.internal.Plan;
import io.streamsbeam.plan.internal.Step;
import java.awt.Rectangle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LayoutTest {
  private static final Plan WORDS =
      chain(
          "Read/Impulse",
          "Read/Expand/ParMultiDo(Expand)",
          "Count/Words/Pair",
          "Count/Words/Sum",
          "Print");

  private static Step step(int position, String name, int... producers) {
    List<Step.Input> inputs =
        Arrays.stream(producers)
            .mapToObj(from -> new Step.Input("out" + from, "t" + from, Step.Partitioning.FUSED))
            .toList();
    return new Step(
        "t" + position, name, Step.Kind.PAR_DO, 1, 0, inputs, List.of("out" + position));
  }

  private static Plan chain(String... names) {
    return new Plan(
        IntStream.range(0, names.length)
            .mapToObj(i -> i == 0 ? step(i, names[i]) : step(i, names[i], i - 1))
            .toList());
  }

  @Test
  void aFoldedCompositeIsOneBoxThatKnowsWhereElementsEnterAndLeave() {
    Picture picture = Layout.of(WORDS, Folding.NONE);

    assertThat(picture.boxes()).map(Box::label).containsExactly("Read", "Count/Words", "Print");
    assertThat(picture.boxes().get(1).entries()).containsExactly(2);
    assertThat(picture.boxes().get(1).exits()).containsExactly(3);
    assertThat(picture.arrows()).hasSize(2);
  }

  @Test
  void revealingAStepOpensWhatHidesItAndNothingElse() {
    Picture picture = Layout.of(WORDS, new Folding(false, Set.of(), Set.of(1)));

    assertThat(picture.boxes())
        .map(Box::label)
        .containsExactly("Read", "Impulse", "Expand/ParMultiDo(Expand)", "Count/Words", "Print");
  }

  @Test
  void oddNamesKeepEveryStep() {
    Plan plan = chain("A", "A/B", "A/", "", "/", "gs://a//b", "gs://a//c", "x/".repeat(5000));

    assertThat(Layout.of(plan, Folding.ALL).boxes())
        .filteredOn(box -> !box.composite())
        .map(Box::path)
        .containsExactlyInAnyOrderElementsOf(plan.steps().stream().map(Step::name).toList());
  }

  @Test
  void theLongestChainIsDrawnAndALongerOneIsRefused() {
    String[] names =
        IntStream.rangeClosed(0, Layout.MAX_BOXES).mapToObj(i -> "S" + i).toArray(String[]::new);

    assertThat(Layout.of(chain(Arrays.copyOf(names, Layout.MAX_BOXES)), Folding.NONE).boxes())
        .hasSize(Layout.MAX_BOXES);
    assertThatThrownBy(() -> Layout.of(chain(names), Folding.NONE))
        .hasMessageContaining("up to 1000");
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void with200StepsNoBoxesOverlapAndEachArrowJoinsItsOwn(long seed) {
    var random = new Random(seed);
    List<Step> steps = new ArrayList<>(List.of(step(0, "Source")));
    for (int i = 1; i < 200; i++) {
      String name = "Outer" + i / 25 + "/Inner" + i / (2 + random.nextInt(5)) + "/Step" + i;
      int[] producers = random.ints(1 + random.nextInt(2), Math.max(0, i - 9), i).toArray();
      steps.add(step(i, name, producers));
    }

    for (Folding folding : List.of(Folding.ALL, new Folding(false, Set.of(), Set.of(60, 130)))) {
      Picture picture = Layout.of(new Plan(steps), folding);

      Map<String, Rectangle> areas = new HashMap<>();
      picture.boxes().forEach(box -> areas.put(box.id(), area(box)));
      for (Box box : picture.boxes()) {
        assertThat(picture.boxes())
            .filteredOn(other -> other.steps().size() <= box.steps().size() && !other.equals(box))
            .allMatch(
                other ->
                    box.steps().containsAll(other.steps())
                        ? area(box).contains(area(other))
                        : !area(box).intersects(area(other)));
      }
      assertThat(picture.arrows()).isNotEmpty();
      for (Arrow arrow : picture.arrows()) {
        assertTouches(arrow.route().get(0), areas.get(arrow.from()));
        assertTouches(arrow.route().get(arrow.route().size() - 1), areas.get(arrow.to()));
      }
    }
  }

  private static Rectangle area(Box box) {
    return new Rectangle(box.corner().x(), box.corner().y(), box.width(), box.height());
  }

  private static void assertTouches(Point end, Rectangle box) {
    assertThat(box.intersects(end.x() - 2, end.y() - 2, 4, 4)).as("%s at %s", end, box).isTrue();
  }
}
