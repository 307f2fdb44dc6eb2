package io.streamsbeam.portable.internal.steps;

import io.streamsbeam.sdk.StreamsException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a harness says of a failed bundle, without the frames of Beam's Python.
 *
 * @param step as the harness names it; empty if it does not
 */
record HarnessError(String step, String text) {
  private static final Pattern STEP = Pattern.compile(" \\[while running '(.*)'\\]");
  private static final Pattern FRAME =
      Pattern.compile("(?m)^  File \"(.*)\", line .*\\n(?:    .*\\n)*");
  private static final Pattern NOT_USERS =
      Pattern.compile(
          "(.*/)?(apache_beam|streams_beam)/(?!examples/|.*_test\\.py).*|.*/concurrent/futures/.*");
  private static final String HEADING = "Traceback (most recent call last):\n";
  private static final String DURING =
      "\nDuring handling of the above exception, another exception occurred:\n\n";

  static HarnessError parse(String error) {
    Matcher named = STEP.matcher(error);
    String step = "";
    while (named.find()) {
      step = named.group(1);
    }
    // To name the step, Beam raises a copy of the user's exception while it handles the original.
    List<String> chain = new ArrayList<>(List.of(error.split(Pattern.quote(DURING), -1)));
    while (chain.size() > 1 && isBeamsCopy(chain.get(chain.size() - 1))) {
      chain.remove(chain.size() - 1);
    }
    String text =
        FRAME
            .matcher(String.join(DURING, chain))
            .replaceAll(
                frame ->
                    NOT_USERS.matcher(frame.group(1)).matches()
                        ? ""
                        : Matcher.quoteReplacement(frame.group()));
    return new HarnessError(
        step,
        STEP.matcher(text)
            .replaceAll("")
            .replaceAll(Pattern.quote(HEADING) + "(?!  File)", "")
            .strip());
  }

  private static boolean isBeamsCopy(String exception) {
    return exception.contains("_reraise_augmented");
  }

  /** The step that the harness names if it is one of these, and else the first. */
  String stepAmong(List<String> steps) {
    return steps.contains(step) ? step : steps.get(0);
  }

  StreamsException toException() {
    return new StreamsException(StreamsException.Kind.FAILED, text, null);
  }
}
