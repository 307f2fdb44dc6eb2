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
import java.util.function.IntFunction;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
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
    assertThat(picture.boxes().get(1).input()).isEqualTo(new Meter(List.of(2), List.of()));
    assertThat(picture.boxes().get(1).output()).isEqualTo(new Meter(List.of(), List.of(3)));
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

  private static Plan longChain(int length, IntFunction<String> name) {
    return chain(IntStream.range(0, length).mapToObj(name).toArray(String[]::new));
  }

  @Test
  void aFlatJobOfAnySizeIsDrawnInRunsOfWhichTooManyCannotBeUnfolded() {
    Plan plan = longChain(1101, i -> "S" + i + "/ParMultiDo(Fn)");

    assertThat(Layout.of(plan, Folding.NONE).boxes())
        .map(Box::label)
        .hasSize(12)
        .startsWith("S0 … S99")
        .endsWith("S1000 … S1099", "S1100/ParMultiDo(Fn)");
    assertThat(Layout.of(plan, new Folding(false, Set.of(), Set.of(1050))).boxes())
        .map(Box::path)
        .hasSize(112)
        .contains("S1050/ParMultiDo(Fn)");
    assertThatThrownBy(() -> Layout.of(plan, Folding.ALL)).hasMessageContaining("up to 1000");
  }

  @ParameterizedTest
  @CsvSource({"200, 1", "200, 10", "990, 1"})
  void aLongChainIsCutIntoColumns(int length, int stepsInAComposite) {
    Plan plan = longChain(length, i -> "C" + i / stepsInAComposite + "/S" + i);

    Picture picture = Layout.of(plan, Folding.ALL);

    assertThat(picture.height()).isLessThan(4 * picture.width());
    assertThat(picture.arrows()).hasSize(length - 1);
    assertTidy(picture);
  }

  /** Each collection carries a power of two, so a sum tells which were counted, and how often. */
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void aCompositeCountsEachCollectionThatCrossesItsBorderOnce(long seed) {
    var random = new Random(seed);
    List<Step> steps = new ArrayList<>(List.of(step(0, "Source")));
    for (int i = 1; i < 60; i++) {
      int[] producers = random.ints(1 + random.nextInt(2), Math.max(0, i - 5), i).toArray();
      steps.add(step(i, "C" + i / 4 + "/S" + i, producers));
    }
    IntFunction<LongStream> inputs =
        step ->
            steps.get(step).inputs().stream()
                .mapToLong(input -> 1L << Integer.parseInt(input.producer().substring(1)));
    ToLongFunction<Meter> reading =
        meter ->
            meter.takers().stream().flatMapToLong(inputs::apply).sum()
                + meter.givers().stream().mapToLong(step -> 1L << step).sum();

    for (Box box : Layout.of(new Plan(steps), Folding.NONE).boxes()) {
      long made = box.steps().stream().mapToLong(step -> 1L << step).sum();
      long readInside = box.steps().stream().flatMapToLong(inputs::apply).distinct().sum();
      long readOutside =
          IntStream.range(0, steps.size())
              .boxed()
              .filter(step -> !box.steps().contains(step))
              .flatMapToLong(inputs::apply)
              .distinct()
              .sum();
      assertThat(reading.applyAsLong(box.input())).as(box.path()).isEqualTo(readInside & ~made);
      assertThat(reading.applyAsLong(box.output())).as(box.path()).isEqualTo(readOutside & made);
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 7})
  void with200StepsNoBoxesOverlapAndEachArrowJoinsItsOwn(long seed) {
    var random = new Random(seed);
    List<Step> steps = new ArrayList<>(List.of(step(0, "Source")));
    for (int i = 1; i < 200; i++) {
      String name =
          "Outer"
              + i / (seed % 2 == 0 ? 25 : 100)
              + "/Inner"
              + i / (2 + random.nextInt(5))
              + "/Step"
              + i;
      int[] producers =
          random
              .ints(1 + random.nextInt(2), Math.max(0, i - 1 - (int) (seed * 4 % 9)), i)
              .toArray();
      steps.add(step(i, name, producers));
    }

    for (Folding folding : List.of(Folding.ALL, new Folding(false, Set.of(), Set.of(60, 130)))) {
      assertTidy(Layout.of(new Plan(steps), folding));
    }
  }

  private static void assertTidy(Picture picture) {
    Map<String, Rectangle> areas = new HashMap<>();
    picture.boxes().forEach(box -> areas.put(box.id(), area(box)));
    for (Box box : picture.boxes()) {
      assertThat(picture.boxes())
          .allMatch(
              other ->
                  other.steps().size() > box.steps().size()
                      || (box.steps().containsAll(other.steps())
                          ? area(box).contains(area(other))
                          : !area(box).intersects(area(other))));
    }
    assertThat(picture.arrows()).isNotEmpty();
    for (Arrow arrow : picture.arrows()) {
      assertTouches(arrow.route().get(0), areas.get(arrow.from()));
      assertTouches(arrow.route().get(arrow.route().size() - 1), areas.get(arrow.to()));
    }
  }

  private static Rectangle area(Box box) {
    return new Rectangle(box.corner().x(), box.corner().y(), box.width(), box.height());
  }

  private static void assertTouches(Point end, Rectangle box) {
    assertThat(box.intersects(end.x() - 2, end.y() - 2, 4, 4)).as("%s at %s", end, box).isTrue();
  }
}
