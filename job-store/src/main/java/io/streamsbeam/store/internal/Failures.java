package io.streamsbeam.store.internal;

import io.streamsbeam.base.internal.Redactor;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.staging.internal.MissingParts;
import io.streamsbeam.translator.context.JobFailure;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Instant;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Optional;
import java.util.Set;

/** A job's failure in words for its user. */
public final class Failures {
  private Failures() {}

  /** How a job ended; for a failure, the step, the user's exception and the user's frames. */
  public static String describe(JobStatus job) {
    JobFailure failure = job.failure();
    String subject = "Job " + job.id() + " (" + job.name() + ") ";
    if (failure == null) {
      return subject
          + switch (job.state()) {
            case STARTING -> "is starting.";
            case RUNNING -> "is running.";
            case DONE -> "is done.";
            case FAILED -> "failed.";
            case CANCELLED -> "was cancelled.";
          };
    }
    return subject + "failed" + reason(failure);
  }

  /** What follows the word "failed". */
  public static String reason(JobFailure failure) {
    return (failure.step() == null ? "" : " in step '" + failure.step() + "'")
        + ": "
        + withFrames(failure);
  }

  /** For a job that starts while this one, of the same name, is active. */
  public static String namesakeWarning(JobStatus other) {
    return "warning: Job %s is already active under the name %s, and both will run. To replace a job and keep its state, use 'streams-beam update'."
        .formatted(other.id(), UserText.quote(other.name()));
  }

  /** A trace opens with its exception, as the message mostly does. Advice goes last. */
  private static String withFrames(JobFailure failure) {
    String message = failure.message();
    String trace = failure.trace().stripTrailing();
    String opening = trace.split("\\R\\s+at ", 2)[0];
    int found = message.indexOf(opening);
    if (found < 0) {
      return message + "\n" + trace;
    }
    int lineEnd = (message + "\n").indexOf('\n', found + opening.length());
    return message.substring(0, lineEnd)
        + trace.substring(opening.length())
        + message.substring(lineEnd);
  }

  /** The end of an attempt that threw this before its job ran. */
  public static Attempt beforeStart(JobFolder job, Throwable thrown) throws IOException {
    Attempt.Ending otherwise =
        job.record().setup().startingState() == null ? null : Attempt.Ending.ABORTED;
    boolean refused =
        thrown instanceof StreamsException known && known.kind() == StreamsException.Kind.INPUT;
    return job.stored()
        .endedAs(
            JobState.FAILED,
            Instant.now(),
            refused ? Attempt.Ending.REFUSED : otherwise,
            forUser(of(thrown)));
  }

  public static JobFailure of(Throwable thrown) {
    if (thrown instanceof StreamsException) {
      return new JobFailure(null, String.valueOf(thrown.getMessage()), "", thrown);
    }
    StringWriter trace = new StringWriter();
    thrown.printStackTrace(new PrintWriter(trace));
    return new JobFailure(null, thrown.toString(), trace.toString(), thrown);
  }

  /** The failure without secrets, and with what to set if memory or disk ran out. */
  public static JobFailure forUser(JobFailure failure) {
    return new JobFailure(
        failure.step(),
        Redactor.clean(failure.message()) + advice(failure),
        Redactor.clean(failure.trace()),
        failure.cause());
  }

  private static String advice(JobFailure failure) {
    String message = failure.message();
    if (message.contains("--jvmOptions") || message.contains("STREAMS_BEAM_HOME")) {
      return "";
    }
    Optional<String> remedy = MissingParts.remedy(message + "\n" + failure.trace());
    if (remedy.isPresent()) {
      return message.contains(remedy.get()) ? "" : "\n" + remedy.get();
    }
    Set<Throwable> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    for (Throwable e = failure.cause(); e != null && seen.add(e); e = e.getCause()) {
      String text = String.valueOf(e.getMessage());
      if (e instanceof OutOfMemoryError) {
        return "\n" + memoryAdvice(text);
      }
      if (text.contains("No space left on device") || text.contains("Disk quota exceeded")) {
        return "\nA disk is full. Free some space; to move spill files and checkpoints, set"
            + " STREAMS_BEAM_HOME to a folder on a larger disk.";
      }
    }
    return "";
  }

  private static String memoryAdvice(String error) {
    if (error.contains("irect buffer memory")) {
      return "The job ran out of direct memory. Set --jvmOptions=-XX:MaxDirectMemorySize=<size>.";
    } else if (error.contains("Metaspace")) {
      return "The job ran out of room for classes. Set --jvmOptions=-XX:MaxMetaspaceSize=<size>.";
    } else if (error.contains("native thread")) {
      return "The job cannot start another thread. Lower --parallelWidths, or raise ulimit -u.";
    }
    long megabytes = Runtime.getRuntime().maxMemory() >> 20;
    return "The job ran out of memory in a heap of %s MB. Set a larger one: --jvmOptions=-Xmx%sm."
        .formatted(megabytes, Long.highestOneBit(megabytes) * 4);
  }
}
