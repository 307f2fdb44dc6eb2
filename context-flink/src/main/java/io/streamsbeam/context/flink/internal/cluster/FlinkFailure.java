package io.streamsbeam.context.flink.internal.cluster;

import io.streamsbeam.context.flink.internal.metrics.StepNames;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.translator.context.JobFailure;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds the cause of a failure in the stack trace that Flink keeps of it, as text. */
final class FlinkFailure {
  private static final String CAUSED_BY = "Caused by: ";
  private static final String OURS = StreamsException.class.getName() + ": ";
  private static final String USER_CODE = "org.apache.beam.sdk.util.UserCodeException";

  /** Where the frames of user code end. */
  private static final Pattern RUNNER_FRAME =
      Pattern.compile(
          "\tat (org\\.apache\\.(flink|beam\\.(runners|fn))\\.|.*\\$(DoFn|OnTimer)Invoker).*");

  /** Beam calls a DoFn through a class that it names after it. */
  private static final Pattern INVOKER = Pattern.compile("(\\w+)\\$(DoFn|OnTimer)Invoker");

  /** What Beam's operators throw if they see a harness's end before we do. */
  private static final Pattern HUNG_UP =
      Pattern.compile(
          "CANCELLED: (client cancelled|call already cancelled)|FnApiControlClient closed"
              + "|Client closed|CancellationException");

  /** One exception of the chain: its class and message, and its frames. */
  private record Link(List<String> message, List<String> frames) {
    String text() {
      return String.join("\n", message).strip();
    }
  }

  private FlinkFailure() {}

  /**
   * The failure as users should see it.
   *
   * @param task Flink's name for the failed task, which lists its steps
   */
  static JobFailure of(@Nullable String task, String trace) {
    List<Link> chain = chain(trace);
    String step = task == null ? null : StepNames.ofTask(task, doFn(trace));
    int user =
        IntStream.range(1, chain.size())
            .filter(i -> chain.get(i - 1).text().contains(USER_CODE))
            .max()
            .orElse(0);
    if (user > 0) {
      List<Link> own = chain.subList(user, chain.size());
      return new JobFailure(step, own.get(0).text().replace(OURS, ""), userTrace(own), null);
    }
    for (Link link : chain) {
      if (link.text().startsWith(OURS)) {
        return new JobFailure(null, link.text().substring(OURS.length()), "", null);
      }
    }
    Link root = chain.get(chain.size() - 1);
    if (trace.contains("NoResourceAvailableException")) {
      return new JobFailure(
          null,
          "Flink found too few free slots for the job. Add task managers, or lower"
              + " --parallelWidths.",
          "",
          null);
    }
    if (trace.contains("org.apache.beam.runners.fnexecution.") && HUNG_UP.matcher(trace).find()) {
      return new JobFailure(
          step,
          "The harness ended while the job needed it. The job's log has its output.",
          "",
          null);
    }
    return new JobFailure(step, root.text(), userTrace(List.of(root)), null);
  }

  private static @Nullable String doFn(String trace) {
    Matcher invoker = INVOKER.matcher(trace.substring(Math.max(trace.lastIndexOf(CAUSED_BY), 0)));
    return invoker.find() ? invoker.group(1).replaceFirst("^\\d+$", "Anonymous") : null;
  }

  /** The class and message of the innermost exception. */
  static String rootMessage(String trace) {
    List<Link> chain = chain(trace);
    return chain.get(chain.size() - 1).text();
  }

  /** A harness's trace is part of a message, and so reads as a part of the chain. */
  private static List<Link> chain(String trace) {
    List<Link> chain = new ArrayList<>(List.of(new Link(new ArrayList<>(), new ArrayList<>())));
    for (String line : trace.lines().toList()) {
      Link last = chain.get(chain.size() - 1);
      if (line.startsWith(CAUSED_BY)) {
        Link next = new Link(new ArrayList<>(), new ArrayList<>());
        next.message().add(line.substring(CAUSED_BY.length()));
        chain.add(next);
      } else if (line.startsWith("\t")) {
        last.frames().add(line);
      } else if (last.frames().isEmpty()) {
        last.message().add(line);
      }
    }
    return chain;
  }

  private static String userTrace(List<Link> chain) {
    return chain.stream()
        .map(
            link ->
                link.frames().stream()
                    .takeWhile(
                        frame ->
                            frame.startsWith("\tat ") && !RUNNER_FRAME.matcher(frame).matches())
                    .map(frame -> "\n" + frame)
                    .collect(Collectors.joining("", link.text(), "")))
        .collect(Collectors.joining("\n" + CAUSED_BY));
  }
}
