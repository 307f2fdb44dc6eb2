package io.streamsbeam.cli.internal.jobs.show;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.plan.internal.StepVitals;
import io.streamsbeam.plan.internal.Vitals;
import io.streamsbeam.translator.context.JobFailure;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.internal.JobHealth;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A job's health on one screen, the worst news first. */
public final class StatusScreen {
  private static final int MOST_OF_A_KIND = 3;
  private static final int MOST_FRAMES = 5;
  private static final int MOST_MESSAGE_LINES = 6;
  private static final int LONGEST_LINE = 600;
  private static final int MOST_STEPS = 10;

  /** A job reports at least every five seconds. */
  private static final long STALE_MILLIS = 15_000;

  private final StringBuilder text = new StringBuilder();
  private final JobStatus job;
  private final long now;

  private StatusScreen(JobStatus job, Instant now) {
    this.job = job;
    this.now = now.toEpochMilli();
  }

  /** The health is null if the job's context tells none. */
  public static String of(JobStatus job, @Nullable JobHealth health, Instant now) {
    StatusScreen screen = new StatusScreen(job, now);
    screen.text.append(MetricTables.heading(job)).append('\n');
    screen.addRun(health);
    Vitals vitals = health == null ? null : health.vitals();
    if (vitals == null) {
      screen.line("Steps", "No report. For metrics: streams-beam metrics --job " + job.id());
    } else {
      screen.addTrouble(vitals);
      screen.addProgress(vitals);
      screen.addSteps(vitals);
    }
    return screen.text.toString();
  }

  private void addRun(@Nullable JobHealth health) {
    Instant ended = job.ended();
    line(
        "Submitted",
        ago(job.submitted().toEpochMilli())
            + (ended == null ? "" : "; ended " + ago(ended.toEpochMilli())));
    if (health != null) {
      line("Attempt", health.attempt() + (health.restartComing() ? ", a restart is coming" : ""));
    }
    JobHealth.LastFailure last = health == null ? null : health.lastFailure();
    JobFailure own = job.failure();
    if (last != null) {
      addFailure(
          ago(last.failedAt()) + ", in attempt " + last.attempt(), last.step(), last.message());
    } else if (own != null) {
      addFailure("At its end", own.step(), own.message());
    }
  }

  private void addFailure(String when, @Nullable String step, String message) {
    line("Last failure", when + (step == null ? "" : ", in the step " + step));
    List<String> lines = message.lines().toList();
    // An exception's message may be long, and the element comes after it.
    for (int i = 0; i < lines.size(); i++) {
      if (i == 0 || i > lines.size() - MOST_MESSAGE_LINES) {
        line("", lines.get(i));
      }
    }
  }

  private void addTrouble(Vitals vitals) {
    if (job.state() == JobState.RUNNING && now - vitals.takenAt() > STALE_MILLIS) {
      line(
          "Warning",
          "The job last reported " + ago(vitals.takenAt()) + ". Its process may be frozen.");
    }
    Map<String, List<Vitals.Stuck>> stuck =
        vitals.stuck().stream()
            .collect(
                Collectors.groupingBy(Vitals.Stuck::step, LinkedHashMap::new, Collectors.toList()));
    stuck.values().stream().limit(MOST_OF_A_KIND).forEach(this::addStuck);
    vitals.steps().stream()
        .filter(step -> step.name().equals(vitals.slowestStep()))
        .forEach(
            step ->
                line(
                    "Slowest step",
                    "%s: %s of the steps' time, mostly %s"
                        .formatted(
                            step.name(),
                            Amounts.percent(share(step)),
                            step.waitingMillis() > step.workingMillis() ? "waiting" : "working")));
    vitals.steps().stream()
        .filter(step -> step.hotKey() != null)
        .limit(MOST_OF_A_KIND)
        .forEach(this::addHotKey);
  }

  private void addStuck(List<Vitals.Stuck> calls) {
    Vitals.Stuck longest = Collections.max(calls, Comparator.comparingLong(Vitals.Stuck::millis));
    line(
        "Stuck",
        "%s: in one call for %s%s"
            .formatted(
                longest.step(),
                Amounts.time(longest.millis()),
                calls.size() > 1 ? ", in " + calls.size() + " channels" : ""));
    // Where it waits, and then the callers outside the JDK.
    List<String> frames = longest.frames().strip().lines().map(String::strip).toList();
    Stream.concat(
            frames.stream().limit(1),
            frames.stream()
                .skip(1)
                .filter(frame -> !frame.matches("at (java|jdk)\\.[\\w.]+(@[^/]*)?/.*")))
        .limit(MOST_FRAMES)
        .forEach(frame -> line("", frame));
  }

  private void addHotKey(StepVitals step) {
    StepVitals.HotKey hot = requireNonNull(step.hotKey());
    line(
        "Hot key",
        "%s takes %s%% of the input of %s"
            .formatted(
                hot.key() == null ? "One key" : "'" + hot.key() + "'",
                Math.round(100 * hot.share()),
                step.name()));
  }

  private void addProgress(Vitals vitals) {
    Vitals.Watermark watermark = vitals.watermark();
    if (watermark != null) {
      Long time = watermark.time();
      Long behind = watermark.behindMillis();
      line(
          "Watermark",
          (time == null || behind == null
                  ? "At the start of time"
                  : Instant.ofEpochMilli(time) + ", " + Amounts.time(behind) + " behind")
              + ", held by "
              + watermark.heldBy());
    }
    Vitals.LastCheckpoint checkpoint = vitals.checkpoint();
    line(
        "Checkpoint",
        checkpoint == null
            ? "None in this attempt"
            : "%s, %s, took %s"
                .formatted(
                    ago(checkpoint.storedAt()),
                    Amounts.bytes(checkpoint.bytes()),
                    Amounts.time(checkpoint.durationMillis())));
    line(
        "Heap",
        Amounts.bytes(vitals.heapUsedBytes()) + " of " + Amounts.bytes(vitals.heapMaxBytes()));
  }

  /** In the plan's order. Of too many, those that have something to tell. */
  private void addSteps(Vitals vitals) {
    Set<StepVitals> shown =
        vitals.steps().stream()
            .sorted(Comparator.comparingDouble(this::interest).reversed())
            .limit(MOST_STEPS)
            .collect(Collectors.toSet());
    Table table = new Table("TIME", "IN/S", "OUT/S", "BACKLOG", "STATE", "SPILL", "LATE", "STEP");
    vitals.steps().stream()
        .filter(shown::contains)
        .forEach(
            step ->
                table.add(
                    Amounts.percent(share(step)),
                    Amounts.rate(step.inPerSecond()),
                    Amounts.rate(step.outPerSecond()),
                    backlog(step),
                    size(step.stateBytes()),
                    size(step.spillBytes()),
                    step.droppedLate() == 0 ? "-" : Long.toString(step.droppedLate()),
                    step.name()));
    text.append('\n').append(table);
    int more = vitals.steps().size() - shown.size();
    if (more > 0) {
      text.append("And " + more + " more, which --json lists.\n");
    }
  }

  private double interest(StepVitals step) {
    return share(step)
        + (step.backlogBytes() != null || step.backlogElements() != null
            ? 0.3
            : step.source() ? 0.05 : 0)
        + (step.droppedLate() > 0 ? 0.3 : 0)
        + Math.log10(1.0 + step.stateBytes() + step.spillBytes()) / 40;
  }

  private double share(StepVitals step) {
    return job.state().isTerminal() ? step.share() : step.recentShare();
  }

  private static String backlog(StepVitals step) {
    Long elements = step.backlogElements();
    Long bytes = step.backlogBytes();
    String size = bytes == null ? "-" : Amounts.bytes(bytes);
    return elements == null
        ? size
        : Amounts.count(elements) + (bytes == null ? "" : " (" + size + ")");
  }

  private static String size(long bytes) {
    return bytes == 0 ? "-" : Amounts.bytes(bytes);
  }

  private String ago(long epochMillis) {
    return Amounts.time(now - epochMillis) + " ago";
  }

  private void line(String label, String value) {
    String cut = value.length() > LONGEST_LINE ? value.substring(0, LONGEST_LINE) + "..." : value;
    text.append("%-14s%s\n".formatted(label, Table.printable(cut)));
  }
}
