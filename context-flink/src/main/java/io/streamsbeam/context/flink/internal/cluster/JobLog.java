package io.streamsbeam.context.flink.internal.cluster;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonElement;
import io.streamsbeam.context.flink.internal.worker.WorkerJob;
import io.streamsbeam.sdk.StreamsException;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.URLEncoder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.output.CountingOutputStream;

/**
 * A job's log. Flink keeps one for each process, so this is the standard output and the log of each
 * task manager that ran the job, for the time that the job was there. Flink serves only whole
 * files, so each call downloads them all.
 */
final class JobLog {
  private final FlinkRest rest;
  private final String startMark;
  private final String endMark;

  /** By REST path, the bytes of the file that the calls up to {@link #position} have passed. */
  private final Map<String, Long> passed = new HashMap<>();

  private long position;
  private String lastFile = "";

  JobLog(FlinkRest rest, String jobId) {
    this.rest = rest;
    startMark = WorkerJob.startMark(jobId);
    endMark = WorkerJob.endMark(jobId);
  }

  synchronized long copy(long from, OutputStream out) throws IOException {
    if (from != position || from == 0) {
      passed.clear();
      lastFile = "";
    }
    CountingOutputStream counted = new CountingOutputStream(out);
    try {
      for (String taskManager : taskManagers()) {
        String path = "/taskmanagers/" + URLEncoder.encode(taskManager, UTF_8);
        copyFile(path + "/log", taskManager + ", log", counted);
        copyFile(path + "/stdout", taskManager + ", standard output", counted);
      }
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
    position = from + counted.getByteCount();
    return position;
  }

  private List<String> taskManagers() {
    return rest.get(
        "/taskmanagers",
        json ->
            json.getAsJsonObject().getAsJsonArray("taskmanagers").asList().stream()
                .map(JsonElement::getAsJsonObject)
                .map(taskManager -> taskManager.get("id").getAsString())
                .sorted()
                .toList());
  }

  private void copyFile(String path, String title, OutputStream out) {
    try {
      long done = passed.getOrDefault(path, 0L);
      rest.download(path, body -> copyLines(body, done, title, out))
          .ifPresent(length -> passed.put(path, length));
    } catch (StreamsException e) {
      // A task manager that has just died, or has no such file, must not hide the others.
      if (passed.putIfAbsent(path, 0L) == null) {
        write(title, (e.getMessage() + "\n").getBytes(UTF_8), out);
      }
    }
  }

  /** Returns the bytes of the file that the next call must pass over. */
  private long copyLines(InputStream file, long done, String title, OutputStream out)
      throws IOException {
    InputStream in = new BufferedInputStream(file);
    long offset = 0;
    boolean inJob = false;
    for (byte[] line = line(in); line.length > 0; line = line(in)) {
      offset += line.length;
      String text = new String(line, ISO_8859_1);
      inJob |= text.contains(startMark);
      if (inJob && offset > done) {
        write(title, line, out);
      }
      inJob &= !text.contains(endMark);
    }
    return offset;
  }

  /** The next whole line; empty at the end, where a line may be half written. */
  private static byte[] line(InputStream in) throws IOException {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    for (int next = in.read(); next >= 0; next = in.read()) {
      line.write(next);
      if (next == '\n') {
        return line.toByteArray();
      }
    }
    return new byte[0];
  }

  private void write(String title, byte[] line, OutputStream out) {
    try {
      if (!title.equals(lastFile)) {
        out.write(("==> Task manager " + title + " <==\n").getBytes(UTF_8));
        lastFile = title;
      }
      out.write(line);
    } catch (IOException e) {
      // Not to be taken for a fault of the cluster's.
      throw new UncheckedIOException(e);
    }
  }
}
