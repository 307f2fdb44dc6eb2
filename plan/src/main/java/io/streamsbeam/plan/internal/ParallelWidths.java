package io.streamsbeam.plan.internal;

import io.streamsbeam.base.internal.TypedArguments;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.apache.beam.sdk.metrics.MetricFiltering;
import org.jspecify.annotations.Nullable;

/**
 * The option {@code parallelWidths}, parsed.
 *
 * @param defaultWidth for steps that no rule matches; may be {@link Step#AUTO_WIDTH}
 * @param rules in the order given: the first that matches a step wins
 */
public record ParallelWidths(int defaultWidth, List<Rule> rules) {
  public static final int MAX_WIDTH = 1024;

  /** A width for the steps whose name contains a path, as in Beam's {@code MetricsFilter}. */
  public record Rule(String path, int width) {
    public boolean matchesAny(Collection<String> names) {
      return names.stream().anyMatch(name -> MetricFiltering.subPathMatches(name, path));
    }
  }

  public ParallelWidths {
    rules = List.copyOf(rules);
  }

  public static ParallelWidths parse(@Nullable String text) {
    Integer defaultWidth = null;
    List<Rule> rules = new ArrayList<>();
    for (String entry :
        (text == null ? "" : UserText.strip(TypedArguments.restore(text))).split(",", -1)) {
      if (entry.isBlank()) {
        continue;
      }
      // A step's name may itself hold an equals sign.
      int equals = entry.lastIndexOf('=');
      int width = parseWidth(entry.substring(equals + 1).strip(), entry.strip());
      if (equals < 0) {
        defaultWidth = defaultWidth == null ? width : defaultWidth;
      } else if (entry.substring(0, equals).isBlank()) {
        throw refusal(entry.strip(), "names no step");
      } else {
        rules.add(new Rule(entry.substring(0, equals).strip(), width));
      }
    }
    return new ParallelWidths(defaultWidth == null ? 1 : defaultWidth, rules);
  }

  /** The width of a step that goes by any of these names. */
  public int widthOf(Collection<String> names) {
    for (Rule rule : rules) {
      if (rule.matchesAny(names)) {
        return rule.width();
      }
    }
    return defaultWidth;
  }

  private static int parseWidth(String width, String entry) {
    if (width.equalsIgnoreCase("auto")) {
      return Step.AUTO_WIDTH;
    }
    int number = width.matches("[0-9]{1,9}") ? Integer.parseInt(width) : 0;
    if (number < 1 || number > MAX_WIDTH) {
      throw refusal(entry, "has no width from 1 to " + MAX_WIDTH);
    }
    return number;
  }

  private static StreamsException refusal(String entry, String fault) {
    return StreamsException.input(
        "--parallelWidths: '%s' %s. Give a number or auto, and STEP=WIDTH entries, as in 2,Parse=4."
            .formatted(entry, fault));
  }
}
