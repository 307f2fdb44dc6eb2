package io.streamsbeam.tests.random;

import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.IntervalWindow;
import org.apache.beam.sdk.transforms.windowing.PaneInfo;
import org.apache.beam.sdk.values.PCollection;
import org.joda.time.Instant;

/** What the pipelines of this JVM have produced, as text. */
public final class Observations {
  private static final Map<Long, Queue<String>> BY_PIPELINE = new ConcurrentHashMap<>();

  private static final Map<Long, Runnable> LISTENERS = new ConcurrentHashMap<>();

  private Observations() {}

  /** Records each element with its window and timestamp, and with its pane if that is fixed. */
  static void record(String name, PCollection<?> elements, boolean withPanes) {
    long pipeline = elements.getPipeline().getOptions().getOptionsId();
    elements.apply("Observe" + name, ParDo.of(new Observe(pipeline, name, withPanes)));
  }

  /** Records each line as it is. */
  public static void recordLines(PCollection<String> lines) {
    long pipeline = lines.getPipeline().getOptions().getOptionsId();
    lines.apply("Observe" + lines.getName(), ParDo.of(new ObserveLine(pipeline)));
  }

  /** Records nothing, but lets a job be suspended while these elements pass. */
  public static void watch(PCollection<?> elements) {
    long pipeline = elements.getPipeline().getOptions().getOptionsId();
    elements.apply("Watch" + elements.getName(), ParDo.of(new Watch(pipeline)));
  }

  /** Has the pipeline's own threads call the listener after each observation. */
  static void listen(Pipeline pipeline, Runnable listener) {
    LISTENERS.put(pipeline.getOptions().getOptionsId(), listener);
  }

  static List<String> take(Pipeline pipeline) {
    LISTENERS.remove(pipeline.getOptions().getOptionsId());
    Queue<String> lines = BY_PIPELINE.remove(pipeline.getOptions().getOptionsId());
    return lines == null ? List.of() : lines.stream().sorted().toList();
  }

  private static void add(long pipeline, String line) {
    BY_PIPELINE.computeIfAbsent(pipeline, unused -> new ConcurrentLinkedQueue<>()).add(line);
    tellListener(pipeline);
  }

  private static void tellListener(long pipeline) {
    LISTENERS.getOrDefault(pipeline, () -> {}).run();
  }

  /**
   * Whether late input makes a pane on time or late depends on other keys' holds, so is left out.
   */
  private static String describe(PaneInfo pane) {
    return "pane "
        + pane.getIndex()
        + (pane.getTiming() == PaneInfo.Timing.EARLY ? ", early" : "")
        + (pane.isLast() ? ", last" : "");
  }

  private static final class Observe extends DoFn<Object, Void> {
    private final long pipeline;
    private final String name;
    private final boolean withPanes;

    Observe(long pipeline, String name, boolean withPanes) {
      this.pipeline = pipeline;
      this.name = name;
      this.withPanes = withPanes;
    }

    @ProcessElement
    public void process(
        @Element Object element,
        @Timestamp Instant timestamp,
        BoundedWindow window,
        PaneInfo pane) {
      String span =
          window instanceof IntervalWindow interval
              ? "[" + interval.start().getMillis() + ", " + interval.end().getMillis() + ")"
              : "global";
      String line = name + " " + span + " " + element + " at " + timestamp.getMillis();
      add(pipeline, withPanes ? line + " " + describe(pane) : line);
    }
  }

  private static final class ObserveLine extends DoFn<String, Void> {
    private final long pipeline;

    ObserveLine(long pipeline) {
      this.pipeline = pipeline;
    }

    @ProcessElement
    public void process(@Element String line) {
      add(pipeline, line);
    }
  }

  private static final class Watch extends DoFn<Object, Void> {
    private final long pipeline;

    Watch(long pipeline) {
      this.pipeline = pipeline;
    }

    @ProcessElement
    public void process() {
      tellListener(pipeline);
    }
  }
}
