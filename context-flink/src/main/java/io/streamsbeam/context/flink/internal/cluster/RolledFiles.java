package io.streamsbeam.context.flink.internal.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonObject;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The files that a task manager's log has rolled over into since a job began. Flink lists the whole
 * log folder, which processes may share, and does not say which file is whose.
 */
final class RolledFiles {
  /** By how much a task manager's clock may be behind the job manager's. */
  private static final Duration CLOCK_SKEW = Duration.ofMinutes(5);

  /** What follows the log's name in that of an old file: a number or a date. */
  private static final Pattern SUFFIX = Pattern.compile("[._-][0-9._-]+");

  /** What a file keeps when the next roll-over renames it. */
  private record Stamp(long modified, long size) {}

  private record Listed(String name, Stamp stamp) {
    static Listed of(JsonObject json) {
      return new Listed(
          json.get("name").getAsString(),
          new Stamp(json.get("mtime").getAsLong(), json.get("size").getAsLong()));
    }

    boolean rolledFrom(String log) {
      return name.startsWith(log) && SUFFIX.matcher(name.substring(log.length())).matches();
    }
  }

  private final FlinkRest rest;
  private final String folder;
  private final String jobId;
  private final Set<Stamp> handedOut = new HashSet<>();
  private @Nullable String logName;

  RolledFiles(FlinkRest rest, String folder, String jobId) {
    this.rest = rest;
    this.folder = folder;
    this.jobId = jobId;
  }

  /**
   * The REST paths of the files that no earlier call has given, oldest first.
   *
   * @param firstLine that of the task manager's present log
   */
  List<String> unread(String firstLine) {
    List<Listed> files = rest.findAll(folder, "logs").stream().map(Listed::of).toList();
    long since =
        rest.find("/jobs/" + jobId, json -> json.getAsJsonObject().get("start-time").getAsLong())
                .orElse(0L)
            - CLOCK_SKEW.toMillis();
    List<Listed> recent = files.stream().filter(file -> file.stamp().modified() >= since).toList();
    if (logName == null) {
      logName =
          files.stream()
              .map(Listed::name)
              .filter(name -> recent.stream().anyMatch(file -> file.rolledFrom(name)))
              .filter(
                  name -> rest.download(path(name), ProcessLog::line).orElse("").equals(firstLine))
              .findFirst()
              .orElse(null);
    }
    String log = logName;
    List<Listed> unread =
        recent.stream()
            .filter(
                file -> log != null && file.rolledFrom(log) && !handedOut.contains(file.stamp()))
            .sorted(Comparator.comparingLong(file -> file.stamp().modified()))
            .toList();
    unread.forEach(file -> handedOut.add(file.stamp()));
    return unread.stream().map(file -> path(file.name())).toList();
  }

  void rewind() {
    handedOut.clear();
  }

  private String path(String name) {
    return folder + "/" + URLEncoder.encode(name, UTF_8).replace("+", "%20");
  }
}
