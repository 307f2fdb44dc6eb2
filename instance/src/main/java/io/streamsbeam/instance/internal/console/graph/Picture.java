package io.streamsbeam.instance.internal.console.graph;

import io.streamsbeam.plan.internal.Step;
import java.util.List;

/** What the page draws. Positions are in pixels from the picture's top left corner. */
public record Picture(int width, int height, List<Box> boxes, List<Arrow> arrows) {
  /**
   * A step or a composite. An open composite comes before the boxes inside it.
   *
   * @param steps the positions in the plan of the steps inside
   * @param input counts what enters the box, side inputs apart
   */
  public record Box(
      String id,
      String path,
      String label,
      boolean composite,
      boolean open,
      List<Integer> steps,
      Meter input,
      Meter output,
      Point corner,
      int width,
      int height) {}

  /**
   * Elements on their way between two boxes.
   *
   * @param readers the positions in the plan of the steps that receive them
   */
  public record Arrow(
      String from,
      String to,
      Step.Partitioning partitioning,
      List<Integer> readers,
      List<Point> route) {}

  public record Point(int x, int y) {}
}
