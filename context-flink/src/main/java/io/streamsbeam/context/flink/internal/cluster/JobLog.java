package io.streamsbeam.context.flink.internal.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import io.streamsbeam.context.flink.internal.cluster.ProcessLog.Kind;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.apache.commons.io.output.CountingOutputStream;

/**
 * A job's log. Flink keeps one for each process, so this is the standard output and the log of each
 * task manager that ran the job, for the time that the job was there. Flink serves only whole
 * files, so each call downloads them all.
 */
final class JobLog {
  private static final Duration LONGEST_WAIT = Duration.ofSeconds(15);

  private record Source(String taskManager, Kind kind) {
    String title() {
      return taskManager + (kind == Kind.LOG ? ", log" : ", standard output");
    }
  }

  private final FlinkRest rest;
  private final String jobId;

  /** How far the calls up to {@link #position} have read. */
  private final Map<Source, ProcessLog> logs = new HashMap<>();

  /** Those whose fault has been told. */
  private final Set<Source> unreadable = new HashSet<>();

  private long position;
  private String lastTitle = "";

  JobLog(FlinkRest rest, String jobId) {
    this.rest = rest;
    this.jobId = jobId;
  }

  synchronized long copy(long from, OutputStream out) throws IOException {
    boolean afresh = from != position || from == 0;
    if (afresh) {
      logs.clear();
      unreadable.clear();
      lastTitle = "";
    }
    CountingOutputStream counted = new CountingOutputStream(out);
    try {
      List<Source> sources = sources();
      sources.forEach(source -> copyNew(source, counted));
      if (afresh) {
        copyWhereTheStartIsGone(sources, counted);
      }
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
    position = from + counted.getByteCount();
    return position;
  }

  private List<Source> sources() {
    return rest.get("/taskmanagers", json -> FlinkRest.objects(json, "taskmanagers")).stream()
        .map(taskManager -> taskManager.get("id").getAsString())
        .sorted()
        .flatMap(id -> List.of(new Source(id, Kind.LOG), new Source(id, Kind.STDOUT)).stream())
        .toList();
  }

  private ProcessLog log(Source source) {
    return logs.computeIfAbsent(
        source, unused -> new ProcessLog(rest, source.taskManager(), source.kind(), jobId));
  }

  private void copyNew(Source source, OutputStream out) {
    Consumer<byte[]> lines = line -> write(source.title(), line, out);
    try {
      log(source).copyNew(lines);
    } catch (StreamsException e) {
      // A task manager that has just died, or has no such file, must not hide the others.
      if (unreadable.add(source)) {
        lines.accept((e.getMessage() + "\n").getBytes(UTF_8));
      }
    }
  }

  /** A file without the job's start mark may still be that of a task manager which has the job. */
  private void copyWhereTheStartIsGone(List<Source> sources, OutputStream out) {
    List<Source> suspects = new ArrayList<>(sources);
    suspects.removeIf(source -> !log(source).lacksStart());
    if (suspects.isEmpty()) {
      return;
    }
    Map<String, Boolean> hosts = hosts();
    suspects.removeIf(source -> !hosts.containsKey(source.taskManager()) && !log(source).sawEnd());
    if (!suspects.isEmpty()) {
      // The job may have come just now, and Flink serves files from a cache.
      long cached =
          rest.get("/config", json -> json.getAsJsonObject().get("refresh-interval").getAsLong());
      LockSupport.parkNanos(Duration.ofMillis(Math.min(cached, LONGEST_WAIT.toMillis())).toNanos());
    }
    for (Source source : suspects) {
      copyNew(source, out);
      ProcessLog log = log(source);
      if (log.lacksStart()) {
        write(source.title(), ProcessLog.START_IS_GONE.getBytes(UTF_8), out);
        if (log.sawEnd() || hosts.getOrDefault(source.taskManager(), false)) {
          log.rewindIntoJob();
          copyNew(source, out);
        }
      }
    }
  }

  /** The task managers that have run the job's present tasks, and whether one still runs there. */
  private Map<String, Boolean> hosts() {
    String job = "/jobs/" + jobId;
    Map<String, Boolean> hosts = new HashMap<>();
    for (JsonObject vertex : rest.findAll(job, "vertices")) {
      String path = job + "/vertices/" + vertex.get("id").getAsString();
      for (JsonObject task : rest.findAll(path, "subtasks")) {
        String status = task.get("status").getAsString();
        JsonElement host = task.get("taskmanager-id");
        if (host != null && status.matches("RUNNING|FINISHED|CANCELED|FAILED")) {
          hosts.merge(host.getAsString(), status.equals("RUNNING"), Boolean::logicalOr);
        }
      }
    }
    return hosts;
  }

  private void write(String title, byte[] line, OutputStream out) {
    try {
      if (!title.equals(lastTitle)) {
        out.write(("==> Task manager " + title + " <==\n").getBytes(UTF_8));
        lastTitle = title;
      }
      out.write(line);
    } catch (IOException e) {
      // Not to be taken for a fault of the cluster's.
      throw new UncheckedIOException(e);
    }
  }
}
