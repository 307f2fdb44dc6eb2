package io.streamsbeam.engine.internal.flame;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/**
 * A flame graph for each step, as one page. It has no script: the focus, and a style sheet, do the
 * zooming.
 */
final class FlamePage {
  /** A frame with less of its step's time is left out. */
  private static final double NARROWEST = 0.002;

  /** Browsers nest at most 512 elements, and a frame takes two. */
  private static final int DEEPEST = 240;

  private static final String STYLE =
      """
      body{font:14px system-ui,sans-serif;margin:1.5em;color:#111;background:#fff}
      h1{font-size:1.3em}h2{font-size:1em;margin:1.5em 0 .3em;overflow-wrap:anywhere}
      h2 small{font-weight:400;color:#555}
      .row{display:flex}.row>div{flex-basis:0;min-width:0}
      .row:focus-within>div:not(:focus-within){display:none}
      .row b{display:block;font:12px/18px ui-monospace,monospace;text-indent:3px;white-space:nowrap;
      overflow:hidden;text-overflow:ellipsis;box-shadow:inset -1px -1px #fff;cursor:zoom-in}
      .user{background:#ffb56b}.beam{background:#b9e0a5}.engine{background:#d9d9d9}
      .java{background:#ffe9a8}.wait{background:#a9cdf5}p span{padding:0 .4em}
      """;

  private final StringBuilder html = new StringBuilder();

  private FlamePage() {}

  /**
   * The recorder misses stacks that it cannot walk, as in the JVM's own routines for hashes. So a
   * step's time is the engine's figure, and the recording only divides it.
   */
  static String of(String title, Duration recorded, Map<String, Long> stepMillis, CallTree stacks) {
    Map<String, Long> millis = new TreeMap<>(stepMillis);
    Map<String, CallTree> trees = new HashMap<>();
    for (CallTree step : stacks.callees()) {
      trees.put(step.name(), step);
      millis.merge(
          step.name(), step.nanos() / 1_000_000, (sampled, seen) -> sampled > 0 ? sampled : seen);
    }
    FlamePage page = new FlamePage();
    millis.entrySet().stream()
        .filter(step -> step.getValue() > 0)
        .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
        .forEach(
            step ->
                page.addStep(
                    trees.getOrDefault(step.getKey(), new CallTree(step.getKey())),
                    step.getValue()));
    return String.format(
        Locale.ROOT,
        """
        <!DOCTYPE html>
        <html lang="en"><head><meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
        <meta name="viewport" content="width=device-width">
        <title>%1$s</title><style>%2$s</style></head><body><h1>%1$s</h1>
        <p>%3$s of Java Flight Recorder, the costliest step first. A bar calls those below it, and its width is its time.
        Click one to zoom in, and beside the graph to zoom out.</p>
        <p><span class="user">your code</span> <span class="beam">Beam</span> <span class="engine">the engine</span>
        <span class="java">Java</span> <span class="wait">asleep or blocked</span></p>
        %4$s</body></html>
        """,
        escape(title),
        STYLE,
        seconds(recorded.toMillis()),
        page.html.isEmpty() ? "<p>No step was seen at work.</p>" : page.html);
  }

  private void addStep(CallTree step, long millis) {
    html.append(
        "<section><h2>%s <small>%s</small></h2>".formatted(escape(step.name()), seconds(millis)));
    if (step.nanos() == 0) {
      html.append("<p>No stack was recorded. A wait shows only once it has ended.</p>");
    }
    addCallees(step, step.nanos(), 0);
    html.append("</section>\n");
  }

  private void addCallees(CallTree caller, long total, int depth) {
    List<CallTree> shown =
        caller.callees().stream().filter(callee -> callee.nanos() >= NARROWEST * total).toList();
    if (shown.isEmpty() || depth == DEEPEST) {
      return;
    }
    html.append("<div class=\"row\">");
    long rest = caller.nanos();
    for (CallTree callee : shown) {
      rest -= callee.nanos();
      html.append(column(callee.nanos(), caller))
          .append(
              "<b tabindex=\"0\" class=\"%s\" title=\"%s: %s\">%s</b>"
                  .formatted(
                      kind(callee),
                      escape(callee.name()),
                      share(callee, total),
                      escape(shortName(callee))));
      addCallees(callee, total, depth + 1);
      html.append("</div>");
    }
    html.append(rest > 0 ? column(rest, caller) + "</div>" : "").append("</div>");
  }

  /** At least 1, or it would not fill the row when it is zoomed. */
  private static String column(long nanos, CallTree caller) {
    return "<div style=\"flex-grow:"
        + Math.max(1, Math.round(1e4 * nanos / caller.nanos()))
        + "\">";
  }

  private static String share(CallTree node, long total) {
    return String.format(Locale.ROOT, "%.1f%% of the step", 100.0 * node.nanos() / total);
  }

  private static String seconds(long millis) {
    return String.format(Locale.ROOT, "%.2f s", millis / 1e3);
  }

  /** The class and the method, without the package. */
  private static String shortName(CallTree frame) {
    String name = frame.name();
    return name.substring(name.lastIndexOf('.', name.lastIndexOf('.') - 1) + 1);
  }

  private static String kind(CallTree frame) {
    String name = frame.name();
    if (name.matches("(java|javax|jdk|sun)\\..*")) {
      return frame.waitedNanos() > frame.nanos() / 2 ? "wait" : "java";
    }
    return name.startsWith("io.streamsbeam.engine.")
        ? "engine"
        : name.startsWith("org.apache.beam.") ? "beam" : "user";
  }

  private static String escape(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;");
  }
}
