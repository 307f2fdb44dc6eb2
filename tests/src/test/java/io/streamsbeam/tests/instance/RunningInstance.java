package io.streamsbeam.tests.instance;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.streamsbeam.tests.kit.AppJar;
import io.streamsbeam.tests.kit.Outcome;
import io.streamsbeam.tests.kit.Product;
import io.streamsbeam.tests.kit.Started;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.stream.Stream;

/** A detached instance of the packaged product, and what its start printed. */
record RunningInstance(Product product, JsonObject report) {
  private static final HttpClient CLIENT = HttpClient.newHttpClient();

  static RunningInstance start(Product product, Object... flags) {
    return startOn(0, product, flags);
  }

  static RunningInstance startOn(int port, Product product, Object... flags) {
    Stream<Object> start = Stream.of("instance", "start", "--port", port, "--detach", "--json");
    Outcome outcome = product.run(Stream.concat(start, Stream.of(flags)).toArray());
    return new RunningInstance(product, outcome.succeeded().json().getAsJsonObject());
  }

  String field(String name) {
    return report.get(name).getAsString();
  }

  String jobsUrl() {
    return field("restUrl") + "/instances/streams-beam/jobs";
  }

  /** Submits {@link Refinery} and returns the job's id. */
  String submit(Object... options) throws IOException {
    return launch(Refinery.class, options).finish().succeeded().out().strip();
  }

  /** Starts a submit, which prints the job's id. */
  Started launch(Class<?> application, Object... options) throws IOException {
    Path jar =
        AppJar.of(application).writeTo(Files.createTempFile(product.path(""), "app", ".jar"));
    Stream<Object> submit =
        Stream.of("submit", "--jar", jar, "--detach", "--contextType=DISTRIBUTED");
    Stream<Object> login =
        Stream.of("restUrl", "userName", "userPassword")
            .map(name -> "--" + name + "=" + field(name));
    Object[] arguments =
        Stream.of(submit, login, Stream.of(options)).flatMap(part -> part).toArray();
    return product.start(arguments);
  }

  String get(String url) throws IOException, InterruptedException {
    return send(HttpRequest.newBuilder(URI.create(url)));
  }

  String send(HttpRequest.Builder request) throws IOException, InterruptedException {
    byte[] login = (field("userName") + ":" + field("userPassword")).getBytes(UTF_8);
    request.header("Authorization", "Basic " + Base64.getEncoder().encodeToString(login));
    HttpResponse<String> reply = CLIENT.send(request.build(), HttpResponse.BodyHandlers.ofString());
    assertThat(reply.statusCode()).as(reply.body()).isBetween(200, 204);
    return reply.body();
  }

  /** A resource below the job's own. */
  JsonObject job(String id, String below) throws IOException, InterruptedException {
    return JsonParser.parseString(get(jobsUrl() + "/" + id + below)).getAsJsonObject();
  }

  String state(String id) throws IOException, InterruptedException {
    return job(id, "")
        .getAsJsonObject("streamsBeam")
        .getAsJsonObject("status")
        .get("state")
        .getAsString();
  }
}
