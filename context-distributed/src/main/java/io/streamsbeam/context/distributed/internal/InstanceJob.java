package io.streamsbeam.context.distributed.internal;

import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.FolderZip;
import io.streamsbeam.base.internal.Members;
import io.streamsbeam.base.internal.RecordJson;
import io.streamsbeam.base.internal.Scratch;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.http.internal.Body;
import io.streamsbeam.http.internal.Call;
import io.streamsbeam.plan.internal.Samples;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.internal.Diagnosable;
import io.streamsbeam.translator.internal.JobHealth;
import io.streamsbeam.translator.internal.JobJson;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A job on a streams-beam instance, which tells all that a LOCAL job tells. */
final class InstanceJob extends RemoteJob implements Diagnosable {
  private static final String NEXT_POSITION = "Streams-Beam-Position";

  private volatile @Nullable Reply links;

  InstanceJob(RemoteJobs place, String id, String name) {
    super(place, id, name);
  }

  @Override
  JobStatus interpret(Optional<Reply> job) {
    JobStatus told = extension(job).requireObject("status").decode(JobJson::status);
    return describe(told.state(), told.submitted(), told.ended(), told.failure());
  }

  private Reply extension(Optional<Reply> job) {
    Reply extension =
        job.orElseThrow(
                () ->
                    StreamsException.service(
                        "The instance no longer has job " + id() + ". It was removed there."))
            .requireObject(StreamsInstance.EXTENSION);
    links = extension;
    return extension;
  }

  private String link(String name) {
    return Optional.ofNullable(links).orElseGet(() -> extension(resource())).require(name);
  }

  @Override
  public JobMetrics metrics() {
    return client.json(Call.get(link("metrics")), JobJson::metrics);
  }

  @Override
  public long copyLog(long position, OutputStream out) throws IOException {
    // Through a file, so that a read that breaks off and is repeated shows nothing twice.
    Path part = Files.createTempFile("streams-beam-log", null);
    try {
      Call call = Call.get(link("log")).query("position", position).header("Accept", "*/*");
      Optional<String> next = client.download(call, part).apply(NEXT_POSITION);
      long copied = Files.copy(part, out);
      // The server skips what a rotated log has lost.
      return next.filter(n -> n.matches("\\d{1,18}")).map(Long::valueOf).orElse(position + copied);
    } finally {
      Files.deleteIfExists(part);
    }
  }

  @Override
  public void cancel() {
    sendCancel();
  }

  @Override
  public void drain() {
    client.text(Call.post(link("drain"), null).safeToRepeat());
  }

  @Override
  public void stop() {
    asLocal(() -> client.text(Call.post(laterLink("stop"), null).safeToRepeat()));
  }

  /** The savepoint comes to this machine. */
  @Override
  public String savepoint(String folder) {
    Path target = UserPaths.newFolder(folder, "The savepoint");
    try (Scratch scratch = Scratch.create()) {
      Path zip = scratch.file("savepoint.zip");
      asLocal(
          () ->
              client.download(
                  Call.post(laterLink("savepoint"), null).header("Accept", "*/*"), zip));
      FolderZip.extract(zip, target);
      return UserPaths.text(target);
    } catch (IOException e) {
      throw StreamsException.input(
          "Cannot write the savepoint " + UserText.quote(target) + ": " + UserPaths.reason(e) + ".",
          e);
    }
  }

  @Override
  public void resume(Map<String, String> options) {
    JsonObject request = new JsonObject();
    request.add("options", Members.object(options));
    asLocal(() -> client.text(Call.post(laterLink("resume"), Body.json(request.toString()))));
  }

  @Override
  public JobHealth health() {
    return client.json(
        Call.get(laterLink("health")), json -> RecordJson.read(json, JobHealth.class));
  }

  @Override
  public Samples sample(String step, int count, Duration wait) {
    Call call =
        Call.post(laterLink("sample"), null)
            .query("step", step)
            .query("count", count)
            .query("millis", wait.toMillis());
    return asLocal(() -> client.json(call, json -> RecordJson.read(json, Samples.class)));
  }

  @Override
  public String flameGraph(Duration recording) {
    return asLocal(
        () ->
            client.text(
                Call.post(laterLink("flamegraph"), null)
                    .query("millis", recording.toMillis())
                    .header("Accept", "*/*")));
  }

  /** A link that the first release does not give. */
  private String laterLink(String name) {
    return extension(resource()).text(name).orElseThrow(StreamsInstance::tooOld);
  }

  private static <T> T asLocal(Supplier<T> call) {
    try {
      return call.get();
    } catch (StreamsException e) {
      throw StreamsInstance.asLocal(e);
    }
  }
}
