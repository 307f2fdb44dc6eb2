package io.streamsbeam.instance.internal.console.graph;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.instance.internal.console.graph.Picture.Arrow;
import io.streamsbeam.instance.internal.console.graph.Picture.Box;
import io.streamsbeam.instance.internal.console.graph.Picture.Point;
import io.streamsbeam.plan.internal.Plan;
import io.streamsbeam.plan.internal.Step;
import io.streamsbeam.sdk.StreamsException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.eclipse.elk.alg.layered.options.FixedAlignment;
import org.eclipse.elk.alg.layered.options.LayeredOptions;
import org.eclipse.elk.alg.layered.options.OrderingStrategy;
import org.eclipse.elk.alg.layered.options.WrappingStrategy;
import org.eclipse.elk.core.RecursiveGraphLayoutEngine;
import org.eclipse.elk.core.data.LayoutMetaDataService;
import org.eclipse.elk.core.math.ElkPadding;
import org.eclipse.elk.core.math.KVector;
import org.eclipse.elk.core.options.CoreOptions;
import org.eclipse.elk.core.options.Direction;
import org.eclipse.elk.core.options.HierarchyHandling;
import org.eclipse.elk.core.util.ElkUtil;
import org.eclipse.elk.core.util.NullElkProgressMonitor;
import org.eclipse.elk.graph.ElkEdge;
import org.eclipse.elk.graph.ElkNode;
import org.eclipse.elk.graph.util.ElkGraphUtil;

/** Places a plan's boxes and arrows with ELK's layered algorithm. */
public final class Layout {
  /** The time of a layout grows faster than its size, and nobody could read a larger one. */
  static final int MAX_BOXES = 1000;

  private static final int BOX_WIDTH = 232;
  private static final int BOX_HEIGHT = 74;
  private static final int TITLE_HEIGHT = 36;
  private static final int MARGIN = 16;

  /** A picture that is higher than this, and narrow, is cut into columns. */
  private static final int TALL = 4000;

  private record Link(Composite from, Composite to, Step.Partitioning partitioning) {}

  private record Shape(Composite box, ElkNode node) {}

  private record Line(ElkEdge edge, Set<Integer> readers) {}

  private final Plan plan;
  private final Folding folding;
  private final Meters meters;
  private final Map<String, Integer> positions = new HashMap<>();
  private final List<Shape> shapes = new ArrayList<>();

  /** By a step's position in the plan, the closed box that shows it. */
  private final Map<Integer, Shape> shownIn = new HashMap<>();

  private final Map<Link, Line> lines = new LinkedHashMap<>();

  private Layout(Plan plan, Folding folding) {
    this.plan = plan;
    this.folding = folding;
    this.meters = new Meters(plan);
    plan.steps().forEach(step -> positions.put(step.id(), positions.size()));
  }

  /** One at a time: ELK fills its registries as it goes, without locks. */
  public static synchronized Picture of(Plan plan, Folding folding) {
    LayoutMetaDataService.getInstance();
    Picture picture = new Layout(plan, folding).draw(WrappingStrategy.OFF);
    // Fitted into a window, a long chain would be a hairline.
    return picture.height() > Math.max(TALL, 4 * picture.width())
        ? new Layout(plan, folding).draw(WrappingStrategy.MULTI_EDGE)
        : picture;
  }

  private Picture draw(WrappingStrategy wrapping) {
    ElkNode root = container(ElkGraphUtil.createGraph(), MARGIN);
    root.setProperty(CoreOptions.ALGORITHM, LayeredOptions.ALGORITHM_ID);
    root.setProperty(CoreOptions.HIERARCHY_HANDLING, HierarchyHandling.INCLUDE_CHILDREN);
    root.setProperty(LayeredOptions.WRAPPING_STRATEGY, wrapping);
    // Where crossings do not decide, boxes keep the application's order.
    root.setProperty(LayeredOptions.CONSIDER_MODEL_ORDER_STRATEGY, OrderingStrategy.PREFER_NODES);
    Composite.of(plan).forEach(box -> add(box, root));
    if (shapes.size() > MAX_BOXES) {
      throw StreamsException.input(
          "The console draws up to %d boxes, and this view has %d. Unfold fewer composites, or use streams-beam graph."
              .formatted(MAX_BOXES, shapes.size()));
    }
    for (int reader = 0; reader < plan.steps().size(); reader++) {
      for (Step.Input input : plan.steps().get(reader).inputs()) {
        connect(producer(input), reader, input.partitioning());
      }
    }
    new RecursiveGraphLayoutEngine().layout(root, new NullElkProgressMonitor());
    return new Picture(
        pixels(root.getWidth()),
        pixels(root.getHeight()),
        shapes.stream().map(this::box).toList(),
        lines.entrySet().stream().map(line -> arrow(line.getKey(), line.getValue())).toList());
  }

  private static ElkNode container(ElkNode node, int top) {
    node.setProperty(CoreOptions.DIRECTION, Direction.DOWN);
    node.setProperty(CoreOptions.PADDING, new ElkPadding(top, MARGIN, MARGIN, MARGIN));
    node.setProperty(LayeredOptions.NODE_PLACEMENT_BK_FIXED_ALIGNMENT, FixedAlignment.BALANCED);
    node.setProperty(LayeredOptions.SPACING_NODE_NODE, 20.0);
    node.setProperty(LayeredOptions.SPACING_NODE_NODE_BETWEEN_LAYERS, 30.0);
    node.setProperty(LayeredOptions.SPACING_EDGE_NODE_BETWEEN_LAYERS, 16.0);
    return node;
  }

  private void add(Composite box, ElkNode parent) {
    var shape = new Shape(box, ElkGraphUtil.createNode(parent));
    shapes.add(shape);
    if (folding.opens(box)) {
      container(shape.node(), TITLE_HEIGHT);
      if (box.parts().size() > TALL / (2 * BOX_HEIGHT)) {
        shape
            .node()
            .setProperty(
                LayeredOptions.WRAPPING_STRATEGY,
                parent.getProperty(LayeredOptions.WRAPPING_STRATEGY));
      }
      box.parts().forEach(part -> add(part, shape.node()));
    } else {
      shape.node().setDimensions(BOX_WIDTH, BOX_HEIGHT);
      box.steps().forEach(step -> shownIn.put(step, shape));
    }
  }

  private int producer(Step.Input input) {
    return requireNonNull(positions.get(input.producer()));
  }

  private void connect(int writer, int reader, Step.Partitioning partitioning) {
    Shape from = requireNonNull(shownIn.get(writer));
    Shape to = requireNonNull(shownIn.get(reader));
    if (!from.equals(to)) {
      lines
          .computeIfAbsent(
              new Link(from.box(), to.box(), partitioning),
              unused ->
                  new Line(ElkGraphUtil.createSimpleEdge(from.node(), to.node()), new TreeSet<>()))
          .readers()
          .add(reader);
    }
  }

  private Box box(Shape shape) {
    Composite box = shape.box();
    return new Box(
        box.id(),
        box.path(),
        box.label(),
        !box.isStep(),
        folding.opens(box),
        box.steps(),
        meters.input(box),
        meters.output(box),
        point(ElkUtil.absolutePosition(shape.node())),
        pixels(shape.node().getWidth()),
        pixels(shape.node().getHeight()));
  }

  private static Arrow arrow(Link link, Line line) {
    KVector origin = ElkUtil.absolutePosition(line.edge().getContainingNode());
    return new Arrow(
        link.from().id(),
        link.to().id(),
        link.partitioning(),
        List.copyOf(line.readers()),
        line.edge().getSections().stream()
            .flatMap(section -> ElkUtil.createVectorChain(section).stream())
            .map(bend -> point(bend.add(origin)))
            .toList());
  }

  private static Point point(KVector position) {
    return new Point(pixels(position.x), pixels(position.y));
  }

  private static int pixels(double length) {
    return (int) Math.round(length);
  }
}
