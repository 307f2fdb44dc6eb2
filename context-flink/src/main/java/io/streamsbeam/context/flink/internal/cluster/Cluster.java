package io.streamsbeam.context.flink.internal.cluster;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import io.streamsbeam.http.internal.Body;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.translator.context.JobHandle;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.util.InstantiationUtil;

/** A session cluster that someone else runs. */
public final class Cluster {
  private static final String FLINK_VERSION = "1.20";

  /** A job that has just ended frees its slots a moment later. */
  private static final Duration SLOT_WAIT = Duration.ofSeconds(5);

  private final FlinkRest rest;

  public Cluster(FlinkRest rest) {
    this.rest = rest;
  }

  /** Refuses a cluster that could not read our job graph. */
  public void checkVersion() {
    String version =
        rest.get("/config", json -> json.getAsJsonObject().get("flink-version").getAsString());
    if (!version.startsWith(FLINK_VERSION + ".") && !version.startsWith(FLINK_VERSION + "-")) {
      throw StreamsException.service(
          "The cluster at %s runs Flink %s, and streams-beam needs Flink %s. Use such a cluster."
              .formatted(rest.address(), version, FLINK_VERSION));
    }
  }

  /** The cluster's configuration. */
  public Map<String, String> settings() {
    return rest.get(
        "/jobmanager/config",
        json -> {
          Map<String, String> settings = new HashMap<>();
          for (JsonElement element : json.getAsJsonArray()) {
            JsonObject setting = element.getAsJsonObject();
            settings.put(setting.get("key").getAsString(), setting.get("value").getAsString());
          }
          return settings;
        });
  }

  public int freeSlots() {
    return rest.get("/overview", json -> json.getAsJsonObject().get("slots-available").getAsInt());
  }

  /** Refuses a job that Flink would keep waiting for five minutes, and then fail. */
  public void checkSlots(int needed) {
    long start = System.nanoTime();
    for (int free = freeSlots(); free < needed; free = freeSlots()) {
      if (startsTaskManagers()) {
        return;
      }
      if (System.nanoTime() - start > SLOT_WAIT.toNanos()) {
        throw StreamsException.service(
            ("The job needs %d slots, and the cluster at %s has %d free. Add task managers, or"
                    + " lower --parallelWidths or --parallelism.")
                .formatted(needed, rest.address(), free));
      }
      LockSupport.parkNanos(SLOT_WAIT.toNanos() / 20);
    }
  }

  /** Flink's own deployments on Kubernetes and YARN add slots on demand. */
  private boolean startsTaskManagers() {
    return settings().getOrDefault("execution.target", "").matches("(kubernetes|yarn)-.*");
  }

  /**
   * Uploads the job.
   *
   * @param jars its class path, in order
   */
  public FlinkJob submit(JobGraph job, List<Path> jars) throws IOException {
    List<Body.Part> form = new ArrayList<>();
    JsonArray names = new JsonArray();
    for (Path jar : jars) {
      String name = names.size() + ".jar";
      names.add(name);
      form.add(Body.Part.file(name, jar, "application/octet-stream", name));
    }
    // From memory, since the options in it may hold secrets.
    byte[] graph = InstantiationUtil.serializeObject(job);
    form.add(Body.Part.bytes("graph", graph));
    JsonObject request = new JsonObject();
    request.addProperty("jobGraphFileName", "graph");
    request.add("jobJarFileNames", names);
    request.add("jobArtifactFileNames", new JsonArray());
    form.add(Body.Part.json("request", request.toString()));
    rest.post("/jobs", Body.parts(form.toArray(Body.Part[]::new)), json -> json);
    return new FlinkJob(rest, job.getJobID().toString());
  }

  /** Oldest first. */
  public List<JobHandle> jobs() {
    return JobOverview.all(rest).stream()
        .sorted(Comparator.comparing(JobOverview::submitted))
        .<JobHandle>map(job -> new FlinkJob(rest, job.id()))
        .toList();
  }
}
