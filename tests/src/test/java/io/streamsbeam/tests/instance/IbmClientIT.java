package io.streamsbeam.tests.instance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.ibm.streamsx.rest.Instance;
import com.ibm.streamsx.rest.Job;
import com.ibm.streamsx.rest.Metric;
import com.ibm.streamsx.rest.Operator;
import com.ibm.streamsx.rest.StreamingAnalyticsService;
import com.ibm.streamsx.rest.StreamsConnection;
import io.streamsbeam.tests.kit.AppJar;
import io.streamsbeam.tests.kit.Product;
import io.streamsbeam.tests.kit.Started;
import java.io.File;
import java.io.IOException;
import java.lang.reflect.Field;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** IBM's own Java client, streamsx.topology, against the instance. Every URL is on loopback. */
class IbmClientIT {
  @TempDir static Path folder;
  private static Product product;
  private static RunningInstance instance;
  private static File bundle;
  private static File archive;
  private static JsonObject credentials;

  @BeforeAll
  static void startAnInstanceAndBundleTheApplication() throws IOException {
    product = new Product(folder);
    bundle = product.path("refinery.sab").toFile();
    archive = product.path("refinery.zip").toFile();
    Path jar = AppJar.of(Refinery.class).writeTo(product.path("refinery.jar"));
    Started bundling =
        product.start("bundle", "--jar", jar, "-o", bundle, "--buildArchive=" + archive);
    instance = RunningInstance.start(product);
    credentials =
        JsonParser.parseString(Files.readString(Path.of(instance.field("vcapServices"))))
            .getAsJsonObject();
    bundling.finish().succeeded();
  }

  @AfterAll
  static void stop() {
    product.close();
  }

  private static JsonObject named(String name) {
    String overlay =
        "{\"jobConfigOverlays\":[{\"jobConfig\":{\"jobName\":\"%s\",\"jobGroup\":\"ibm\"}}]}";
    return JsonParser.parseString(overlay.formatted(name)).getAsJsonObject();
  }

  /**
   * With version 2 credentials the client takes the key to IBM's IAM, and has no setting for
   * another host. Its constructor calls nothing, so the URL is replaced before the first call.
   */
  private static StreamingAnalyticsService serviceV2() throws Exception {
    String tokenUrl = URI.create(instance.field("restUrl")).resolve("/oidc/token").toString();
    StreamingAnalyticsService service =
        StreamingAnalyticsService.of(credentials, instance.field("serviceName"));
    Field field = service.getClass().getDeclaredField("tokenUrl");
    field.setAccessible(true);
    field.set(service, tokenUrl);
    assertThat((String) field.get(service)).startsWith("http://127.0.0.1:");
    return service;
  }

  private static Map<String, Long> values(List<Metric> metrics) {
    return metrics.stream().collect(Collectors.toMap(Metric::getName, Metric::getValue));
  }

  private static Operator grade(Job job) throws IOException {
    return job.getOperators().stream()
        .filter(operator -> operator.getName().startsWith("Grade"))
        .findFirst()
        .orElseThrow();
  }

  private static void cancel(StreamingAnalyticsService service, String id) throws Exception {
    assertThat(service.getInstance().getJob(id).cancel()).isTrue();
    await().atMost(Started.PATIENCE).until(() -> instance.state(id).equals("CANCELLED"));
    assertThat(service.getInstance().getJob(id).getStatus()).isEqualTo("canceled");
  }

  @Test
  void itSubmitsListsAndReadsMetricsThroughTheStreamsApi() throws Exception {
    Instance streams =
        StreamsConnection.createInstance(
                instance.field("userName"),
                instance.field("userPassword"),
                instance.field("restUrl") + "/resources")
            .getInstance("streams-beam");

    Job job = streams.submitJob(bundle, named("by-rest")).getElement();

    job.waitForHealthy(Started.PATIENCE.toSeconds(), TimeUnit.SECONDS);
    assertThat(streams.getJobs()).map(Job::getName).contains("by-rest");
    assertThat(job.getJobGroup()).isEqualTo("ibm");
    assertThat(job.getPes()).hasSize(1);
    await()
        .atMost(Started.PATIENCE)
        .until(() -> values(grade(job).getMetrics()).getOrDefault("refinery::barrels", 0L) >= 5);
    assertThat(values(grade(job).getMetrics()))
        .containsEntry("refinery::grade::max", 4L)
        .containsKeys("refinery::grade::count", "refinery::grade::sum", "refinery::grade::min");
    assertThat(values(grade(job).getInputPorts().get(0).getMetrics()).get("nTuplesProcessed"))
        .isPositive();
    assertThat(values(grade(job).getOutputPorts().get(0).getMetrics()).get("nTuplesSubmitted"))
        .isPositive();
    assertThat(job.retrieveLogTrace(folder.toFile())).isNotEmpty();
    cancel(serviceV2(), job.getId());
  }

  @Test
  void itBuildsSubmitsAndCancelsThroughVersion2OfTheServiceApi() throws Exception {
    StreamingAnalyticsService service = serviceV2();
    assertThat(service.checkStatus(true).isOk()).isTrue();

    Job job =
        service
            .buildAndSubmitJob(archive, named("by-v2"), "refinery", new JsonObject())
            .getElement();

    assertThat(job.getName()).isEqualTo("by-v2");
    cancel(service, job.getId());
  }

  @Test
  void itSubmitsAndCancelsThroughVersion1() throws Exception {
    StreamingAnalyticsService service =
        StreamingAnalyticsService.of(credentials, "streams-beam-v1");
    assertThat(service.getClass().getSimpleName()).endsWith("V1");

    Job job = service.submitJob(bundle, named("by-v1")).getElement();

    assertThat(job.getStatus()).isEqualTo("running");
    cancel(service, job.getId());
  }

  @Test
  void aSubmitThatIsRepeatedUnderItsKeyStartsOneJob() throws Exception {
    URI bundles = URI.create(instance.jobsUrl()).resolve("applicationbundles");
    String uploaded =
        instance.send(
            HttpRequest.newBuilder(bundles)
                .POST(HttpRequest.BodyPublishers.ofFile(bundle.toPath())));
    JsonObject request = new JsonObject();
    request.add("application", JsonParser.parseString(uploaded).getAsJsonObject().get("bundleId"));
    request.add("jobConfigurationOverlay", named("once"));
    Callable<String> submit =
        () ->
            instance.send(
                HttpRequest.newBuilder(URI.create(instance.jobsUrl()))
                    .header("Idempotency-Key", "same")
                    .POST(HttpRequest.BodyPublishers.ofString(request.toString())));

    var meanwhile = new FutureTask<>(submit);
    new Thread(meanwhile).start();
    String id = JsonParser.parseString(submit.call()).getAsJsonObject().get("id").getAsString();

    assertThat(meanwhile.get()).contains("\"id\":\"" + id + "\"");
    assertThat(instance.get(instance.jobsUrl() + "?name=once")).contains("\"total\":1");
    cancel(serviceV2(), id);
  }
}
