package io.streamsbeam.instance.internal;

import static io.streamsbeam.instance.internal.TestInstance.JOBS;
import static io.streamsbeam.instance.internal.TestInstance.UPLOAD_LIMIT;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.gson.JsonObject;
import io.streamsbeam.bundle.internal.BundleFile;
import io.streamsbeam.instance.internal.TestInstance.Reply;
import io.streamsbeam.instance.internal.streams.StreamsPaths;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BadRequestTest {
  private static final String BUNDLES = StreamsPaths.INSTANCE + "/applicationbundles";
  private static final String SERVICE = "/v2/streaming_analytics/streams-beam";

  @TempDir static Path home;
  private static TestInstance instance;

  @BeforeAll
  static void start() throws IOException {
    instance = new TestInstance(home);
  }

  @AfterEach
  void keepsServingAndLeavesNothingBehind() throws Exception {
    assertThat(instance.get(JOBS).json().getAsJsonArray("jobs")).isEmpty();
    await()
        .untilAsserted(
            () ->
                assertThat(instance.folder.uploads())
                    .isDirectoryNotContaining(file -> !file.toString().endsWith(".build.json")));
  }

  @AfterAll
  static void stop() throws IOException {
    instance.close();
  }

  private static byte[] zip(String entry, byte[] content) throws IOException {
    var bytes = new ByteArrayOutputStream();
    try (var zip = new ZipOutputStream(bytes)) {
      zip.putNextEntry(new ZipEntry(entry));
      zip.write(content);
    }
    return bytes.toByteArray();
  }

  private static BodyPublisher body(byte[] bytes, boolean statesLength) {
    return statesLength
        ? BodyPublishers.ofByteArray(bytes)
        : BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(bytes));
  }

  private static Reply postForm(String path, String part, byte[] file, boolean statesLength)
      throws Exception {
    var form = new ByteArrayOutputStream();
    String head = "--b\r\nContent-Disposition: form-data; name=\"%s\"; filename=\"f\"\r\n\r\n";
    form.write(head.formatted(part).getBytes(UTF_8));
    form.write(file);
    form.write("\r\n--b--\r\n".getBytes(UTF_8));
    return instance.call(
        "POST", path, body(form.toByteArray(), statesLength), "multipart/form-data; boundary=b");
  }

  private static Reply build(byte[] archive) throws Exception {
    return postForm(SERVICE + "/builds", "archive_file", archive, true);
  }

  private static Reply upload(byte[] bundle, boolean statesLength) throws Exception {
    return instance.call("POST", BUNDLES, body(bundle, statesLength), "application/x-jar");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anOversizedUploadIsRefusedInWordsThatItsSenderCanRead(boolean statesLength)
      throws Exception {
    byte[] large = new byte[20 * UPLOAD_LIMIT];

    upload(large, statesLength).isRefusal(413, "1 MB");
    postForm(SERVICE + "/jobs", "bundle_file", large, statesLength).isRefusal(413, "1 MB");
  }

  @Test
  void anArchiveThatUnpacksPastTheLimitIsRefused() throws Exception {
    build(zip(BundleFile.IN_BUILD_ARCHIVE, new byte[2 * UPLOAD_LIMIT])).isRefusal(413, "unpacks");
  }

  @ParameterizedTest
  @ValueSource(strings = {"../outside", "a/../../outside", "/outside", "..\\outside", "C:outside"})
  void anEntryThatLeavesItsFolderIsRefused(String name) throws Exception {
    byte[] archive = zip(name, new byte[1]);

    build(archive).isRefusal(400, "outside", "leaves its folder");
    assertThat(upload(archive, true).status()).isEqualTo(400);
  }

  @Test
  void whatIsNoBundleIsRefusedWithoutThePathOfTheUpload() throws Exception {
    byte[] text = "not a bundle".getBytes(UTF_8);

    for (Reply reply :
        List.of(upload(text, true), postForm(SERVICE + "/jobs", "bundle_file", text, true))) {
      reply.isRefusal(400, "bundle");
      assertThat(reply.response().body()).doesNotContain(".part");
    }
    build(text).isRefusal(400, "not a zip archive");
  }

  @Test
  void otherSplFailsToBuildAndTheBuildSaysWhy() throws Exception {
    byte[] archive = zip("app/ns/Main.spl", "composite Main {}".getBytes(UTF_8));

    String id = build(archive).json().get("id").getAsString();
    JsonObject service = instance.get(SERVICE + "/builds/" + id).json();
    assertThat(service.get("status").getAsString()).isEqualTo("failed");
    assertThat(service.get("output").toString()).contains("cannot compile SPL");

    String url =
        instance.call("POST", "/streams/v1/builds", "{}").json().get("build").getAsString();
    instance.call("POST", url + "/actions", "{\"type\":\"submit\"}").isRefusal(409, "no archive");
    JsonObject streams = instance.call("PUT", url, body(archive, true), "application/zip").json();
    assertThat(streams.get("status").getAsString()).isEqualTo("failed");
    assertThat(instance.get(streams.get("logMessages").getAsString()).response().body())
        .contains("cannot compile SPL");
  }

  @Test
  void aBuildIsForgottenAnHourAfterItsLastUse() throws Exception {
    String url =
        instance.call("POST", "/streams/v1/builds", "{}").json().get("build").getAsString();

    instance.letPass(Duration.ofMinutes(61));

    await().untilAsserted(() -> assertThat(instance.folder.uploads()).isEmptyDirectory());
    instance.letPass(Duration.ofMinutes(-61));
    instance.get(url).isRefusal(404, "60 minutes");
  }

  @Test
  void aMalformedRequestIsToldWhatIsWrong() throws Exception {
    instance.call("POST", JOBS, "{\"application\":").isRefusal(400, "JSON");
    instance.call("POST", JOBS, "{\"application\":\"../password\"}").isRefusal(400, "no bundleId");
    instance.call("POST", SERVICE + "/jobs", "{}").isRefusal(400, "multipart");
    postForm(SERVICE + "/jobs", "other", new byte[1], true).isRefusal(400, "bundle_file");
    instance.call("PATCH", SERVICE, "{\"state\":\"PAUSED\"}").isRefusal(400, "STARTED or STOPPED");
    instance.get(JOBS + "?count=many").isRefusal(400, "count", "many");
    instance.get(JOBS + "/7").isRefusal(404, "no job '7'");
    instance.call("PUT", JOBS, "").isRefusal(405, "GET, POST");
    instance.get("/console/files/Console.class").isRefusal(404, "no such file");
  }

  @Test
  void aStoppedServiceTakesNoJob() throws Exception {
    JsonObject stopped = instance.call("PATCH", SERVICE, "{\"state\":\"STOPPED\"}").json();

    assertThat(stopped.get("status").getAsString()).isEqualTo("stopped");
    postForm(SERVICE + "/jobs", "bundle_file", new byte[1], true).isRefusal(409, "stopped");
    assertThat(instance.call("PUT", "/v1/start", "{}").json().get("status").getAsString())
        .isEqualTo("running");
  }
}
