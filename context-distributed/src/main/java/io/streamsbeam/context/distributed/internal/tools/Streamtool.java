package io.streamsbeam.context.distributed.internal.tools;

import io.streamsbeam.base.internal.Scratch;
import io.streamsbeam.context.distributed.internal.Shipment;
import io.streamsbeam.http.internal.Origin;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.translator.context.JobState;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The streamtool commands for one instance. What is empty is left to streamtool's defaults. */
public record Streamtool(
    StreamsInstall install,
    Optional<String> domain,
    Optional<String> instance,
    Optional<String> user) {

  /** A row of lsjobs. */
  record Row(String id, String name, JobState state, Instant submitted) {
    Row cancelled() {
      return new Row(id, name, JobState.CANCELLED, submitted);
    }
  }

  /** The columns Id, State, Healthy, User, Date, Name and Group. */
  private static final Pattern ROW =
      Pattern.compile("\\s*(\\d+)\\s+(\\S+)\\s+(\\S+)\\s+\\S+\\s+(\\S+)\\s+(\\S.*?)\\s+\\S+\\s*");

  private static final DateTimeFormatter DATE =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss[XXX][XX]");

  /** Returns the job's id. */
  public String submit(Path bundle, String overlay) {
    try (Scratch scratch = Scratch.create()) {
      Path config = Files.writeString(scratch.file("overlay.json"), overlay);
      Path idFile = scratch.file("job-id");
      run(
          "submitjob",
          "--outfile",
          idFile.toString(),
          "--jobConfig",
          config.toString(),
          bundle.toAbsolutePath().toString());
      String id = Files.exists(idFile) ? Files.readString(idFile).strip() : "";
      if (!id.matches("\\d+")) {
        throw StreamsException.service(
            "streamtool submitjob gave no job id. Look with 'streamtool lsjobs' before you repeat it.");
      }
      return id;
    } catch (IOException e) {
      throw Shipment.noRoom(e);
    }
  }

  public void cancel(String id) {
    run("canceljob", id);
  }

  public String restUrl() {
    List<String> arguments = new ArrayList<>(List.of("geturl", "--api"));
    domain.ifPresent(id -> arguments.addAll(List.of("--domain-id", id)));
    return install.streamtool(arguments).stream()
        .map(String::strip)
        .filter(line -> Origin.of(line).isPresent())
        .findFirst()
        .orElseThrow(
            () -> StreamsException.service("streamtool geturl printed no URL. Give --restUrl."));
  }

  /** Empty if lsjobs prints something other than its usual table. */
  Optional<List<Row>> jobs() {
    List<String> lines = run("lsjobs");
    List<Row> rows =
        lines.stream().map(ROW::matcher).filter(Matcher::matches).map(Streamtool::row).toList();
    boolean table =
        !rows.isEmpty() || lines.stream().anyMatch(line -> line.startsWith("Instance:"));
    return table ? Optional.of(rows) : Optional.empty();
  }

  private static Row row(Matcher columns) {
    Row row =
        new Row(
            columns.group(1),
            columns.group(5),
            columns.group(3).equals("yes") ? JobState.RUNNING : JobState.STARTING,
            date(columns.group(4)));
    return columns.group(2).toLowerCase(Locale.ROOT).startsWith("cancel") ? row.cancelled() : row;
  }

  private static Instant date(String text) {
    try {
      return OffsetDateTime.parse(text, DATE).toInstant();
    } catch (DateTimeParseException otherFormat) {
      // The job is still worth listing.
      return Instant.EPOCH;
    }
  }

  private List<String> run(String command, String... rest) {
    List<String> arguments = new ArrayList<>(List.of(command));
    domain.ifPresent(id -> arguments.addAll(List.of("--domain-id", id)));
    instance.ifPresent(id -> arguments.addAll(List.of("--instance-id", id)));
    user.ifPresent(name -> arguments.addAll(List.of("--User", name)));
    arguments.addAll(List.of(rest));
    return install.streamtool(arguments);
  }
}
