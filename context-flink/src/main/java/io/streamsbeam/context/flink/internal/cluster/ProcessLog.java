package io.streamsbeam.context.flink.internal.cluster;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.context.flink.internal.worker.WorkerJob;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLEncoder;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.commons.io.IOUtils;

/**
 * Follows one job through the log or the standard output of one task manager. A file changes its
 * name when it rolls over, so each is known by its first line.
 */
final class ProcessLog {
  static final String START_IS_GONE =
      "[Lines of the job are missing: its start is in no file that Flink serves. The file has"
          + " rolled over, or the task manager does not log INFO.]\n";
  private static final String GAP =
      "[Lines of the job may be missing: the file has rolled over, and Flink does not serve the"
          + " old one.]\n";

  enum Kind {
    LOG,
    STDOUT
  }

  private final FlinkRest rest;
  private final Kind kind;
  private final String path;
  private final String startMark;
  private final String endMark;
  private final RolledFiles rolled;

  /** By first line, the bytes of each file that have been read. */
  private final Map<String, Long> passed = new HashMap<>();

  /** The first lines of the files that have been read after they rolled over, and so in full. */
  private final Set<String> finished = new HashSet<>();

  /** The first line of the file that was last seen being written; empty before there is one. */
  private String current = "";

  private boolean served;
  private boolean inJob;
  private boolean sawStart;
  private boolean sawEnd;

  ProcessLog(FlinkRest rest, String taskManager, Kind kind, String jobId) {
    this.rest = rest;
    this.kind = kind;
    String root = "/taskmanagers/" + URLEncoder.encode(taskManager, UTF_8);
    path = root + (kind == Kind.LOG ? "/log" : "/stdout");
    startMark = WorkerJob.startMark(jobId);
    endMark = WorkerJob.endMark(jobId);
    rolled = new RolledFiles(rest, root + "/logs", jobId);
  }

  /** Whether there is such a file, and the job's start has not been found. */
  boolean lacksStart() {
    return served && !sawStart;
  }

  boolean sawEnd() {
    return sawEnd;
  }

  /** Goes back to the oldest line that is left, and takes it to be from the job's time. */
  void rewindIntoJob() {
    passed.clear();
    finished.clear();
    rolled.rewind();
    current = "";
    inJob = true;
    sawStart = true;
  }

  /** Hands over the job's lines that earlier calls have not. */
  void copyNew(Consumer<byte[]> out) {
    served |=
        rest.download(
                path,
                body -> {
                  InputStream in = new BufferedInputStream(body);
                  String first = line(in);
                  if (!first.isEmpty() && !passed.containsKey(first)) {
                    catchUp(first, out);
                  }
                  return copyFile(first, in, out);
                })
            .isPresent();
  }

  /** Reads what lies between the last call and a file that is new to us. */
  private void catchUp(String first, Consumer<byte[]> out) {
    // Flink rolls standard output over only when a process starts.
    if (kind == Kind.LOG) {
      for (String older : rolled.unread(first)) {
        rest.download(
                older,
                body -> {
                  InputStream in = new BufferedInputStream(body);
                  return copyFile(line(in), in, out);
                })
            .ifPresent(finished::add);
      }
    }
    if (inJob && !current.isEmpty() && !finished.contains(current)) {
      out.accept(GAP.getBytes(UTF_8));
    }
    current = first;
  }

  /** Takes a file whose first line has been read, and returns that line. */
  private String copyFile(String first, InputStream rest, Consumer<byte[]> out) throws IOException {
    if (first.isEmpty()) {
      return first;
    }
    if (passed.putIfAbsent(first, (long) first.length()) == null) {
      take(first, out);
    }
    IOUtils.skip(rest, passed.getOrDefault(first, 0L) - first.length());
    for (String line = line(rest); !line.isEmpty(); line = line(rest)) {
      passed.merge(first, (long) line.length(), Long::sum);
      take(line, out);
    }
    return first;
  }

  private void take(String line, Consumer<byte[]> out) {
    if (line.contains(startMark)) {
      if (sawEnd && !sawStart) {
        // The job has been here before.
        out.accept(START_IS_GONE.getBytes(UTF_8));
      }
      inJob = true;
      sawStart = true;
    }
    if (inJob) {
      out.accept(line.getBytes(ISO_8859_1));
    }
    if (line.contains(endMark)) {
      inJob = false;
      sawEnd = true;
    }
  }

  /** The next whole line, a character for each byte; empty at the end, or if it is half written. */
  static String line(InputStream in) throws IOException {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    for (int next = in.read(); next >= 0; next = in.read()) {
      line.write(next);
      if (next == '\n') {
        return line.toString(ISO_8859_1);
      }
    }
    return "";
  }
}
