package io.streamsbeam.translator.internal;

import io.streamsbeam.plan.internal.StepVitals;
import io.streamsbeam.plan.internal.Vitals;
import java.math.BigDecimal;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The numbers of a job's health, as Prometheus and JMX both show them. None of them holds an
 * element or a key.
 */
public enum HealthFigure {
  JOB_ATTEMPT("1, and one more for each resume or restart."),
  JOB_RESTART_COMING("1 if the job has failed and will be run again."),
  LAST_FAILURE_TIMESTAMP_SECONDS("When the job last failed."),
  REPORT_TIMESTAMP_SECONDS("When the job last reported."),
  HEAP_USED_BYTES("The heap that the job's JVM uses."),
  HEAP_MAX_BYTES("The heap that the job's JVM may use."),
  WATERMARK_BEHIND_SECONDS("How far the job's lowest watermark is behind the clock."),
  CHECKPOINTS_TOTAL("Checkpoints that this attempt has stored."),
  CHECKPOINT_TIMESTAMP_SECONDS("When the last checkpoint was stored."),
  CHECKPOINT_DURATION_SECONDS("How long the last checkpoint took."),
  CHECKPOINT_BYTES("The size of the last checkpoint."),
  WORKING_SECONDS_TOTAL("Time that the step has worked."),
  WAITING_SECONDS_TOTAL("Time that the step's own code has waited."),
  BUSY_RATIO("The part of their time that its channels have lately spent in the step."),
  SLOWEST("1 for the step that has lately taken the most time."),
  STUCK_SECONDS("How long the step has been stuck in one call, or 0."),
  HOLDS_WATERMARK("1 for the step that holds the job's watermark."),
  INPUT_RATE("Elements that the step has lately taken in per second."),
  OUTPUT_RATE("Elements that the step has lately put out per second."),
  BACKLOG_ELEMENTS("Elements that the source has yet to read."),
  BACKLOG_BYTES("Bytes that the source has yet to read."),
  STATE_BYTES("What the step keeps on the heap."),
  SPILL_BYTES("What the step keeps on disk."),
  HOT_KEY_RATIO("The part of the step's input that a hot key takes.");

  /** Takes the figures that are known. The step is null for those of the whole job. */
  public interface Sink {
    void accept(HealthFigure figure, @Nullable String step, Number value);
  }

  private final String help;

  HealthFigure(String help) {
    this.help = help;
  }

  public String help() {
    return help;
  }

  public String text() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** A figure in seconds is a {@code BigDecimal}, which prints without an exponent. */
  public static void list(JobHealth health, Sink sink) {
    JOB_ATTEMPT.give(sink, null, (long) health.attempt());
    JOB_RESTART_COMING.give(sink, null, flag(health.restartComing()));
    JobHealth.LastFailure failure = health.lastFailure();
    LAST_FAILURE_TIMESTAMP_SECONDS.give(
        sink, null, failure == null ? null : seconds(failure.failedAt()));
    Vitals vitals = health.vitals();
    if (vitals == null) {
      return;
    }
    REPORT_TIMESTAMP_SECONDS.give(sink, null, seconds(vitals.takenAt()));
    HEAP_USED_BYTES.give(sink, null, vitals.heapUsedBytes());
    HEAP_MAX_BYTES.give(sink, null, vitals.heapMaxBytes());
    Vitals.Watermark watermark = vitals.watermark();
    Long behind = watermark == null ? null : watermark.behindMillis();
    WATERMARK_BEHIND_SECONDS.give(sink, null, behind == null ? null : seconds(behind));
    Vitals.LastCheckpoint checkpoint = vitals.checkpoint();
    CHECKPOINTS_TOTAL.give(sink, null, checkpoint == null ? 0 : checkpoint.count());
    if (checkpoint != null) {
      CHECKPOINT_TIMESTAMP_SECONDS.give(sink, null, seconds(checkpoint.storedAt()));
      CHECKPOINT_DURATION_SECONDS.give(sink, null, seconds(checkpoint.durationMillis()));
      CHECKPOINT_BYTES.give(sink, null, checkpoint.bytes());
    }
    vitals.steps().forEach(step -> list(step, vitals, sink));
  }

  private static void list(StepVitals step, Vitals vitals, Sink sink) {
    String name = step.name();
    Vitals.Watermark watermark = vitals.watermark();
    StepVitals.HotKey hot = step.hotKey();
    WORKING_SECONDS_TOTAL.give(sink, name, seconds(step.workingMillis()));
    WAITING_SECONDS_TOTAL.give(sink, name, seconds(step.waitingMillis()));
    BUSY_RATIO.give(sink, name, step.busy());
    SLOWEST.give(sink, name, flag(name.equals(vitals.slowestStep())));
    STUCK_SECONDS.give(
        sink,
        name,
        seconds(
            vitals.stuck().stream()
                .filter(call -> call.step().equals(name))
                .mapToLong(Vitals.Stuck::millis)
                .max()
                .orElse(0)));
    HOLDS_WATERMARK.give(sink, name, flag(watermark != null && watermark.heldBy().equals(name)));
    INPUT_RATE.give(sink, name, step.inPerSecond());
    OUTPUT_RATE.give(sink, name, step.outPerSecond());
    BACKLOG_ELEMENTS.give(sink, name, step.backlogElements());
    BACKLOG_BYTES.give(sink, name, step.backlogBytes());
    STATE_BYTES.give(sink, name, step.stateBytes());
    SPILL_BYTES.give(sink, name, step.spillBytes());
    HOT_KEY_RATIO.give(sink, name, hot == null ? null : hot.share());
  }

  private void give(Sink sink, @Nullable String step, @Nullable Number value) {
    if (value != null) {
      sink.accept(this, step, value);
    }
  }

  private static BigDecimal seconds(long millis) {
    return BigDecimal.valueOf(millis, 3);
  }

  private static long flag(boolean set) {
    return set ? 1 : 0;
  }
}
