package io.streamsbeam.instance.internal.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import io.streamsbeam.base.internal.UserJson;
import io.streamsbeam.instance.internal.http.Refusal;
import io.streamsbeam.instance.internal.http.ServerExchange;
import io.streamsbeam.instance.internal.jobs.Job;
import java.io.IOException;
import java.time.Duration;
import java.util.Objects;
import org.eclipse.jetty.http.HttpStatus;

/** What a running job does only when asked: show elements, and record a flame graph. */
final class Probes {
  private static final int ELEMENTS = 10;
  private static final Duration SAMPLING = Duration.ofSeconds(10);

  /** The page may be framed by the console. It runs no script, and loads nothing. */
  private static final String POLICY =
      "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'self'";

  /** By job id. A frame and a download both fetch what one recording made. */
  private final Cache<String, String> flameGraphs =
      CacheBuilder.newBuilder().expireAfterWrite(Duration.ofHours(1)).maximumSize(20).build();

  void sample(Job job, ServerExchange exchange) throws IOException {
    String step = UserJson.text(exchange.body().json(), "step", "The request");
    exchange.json(job.folder().sample(Objects.requireNonNullElse(step, ""), ELEMENTS, SAMPLING));
  }

  void recordFlameGraph(Job job, ServerExchange exchange) {
    long seconds = exchange.queryNumber("seconds", 10);
    if (seconds < 1 || seconds > 60) {
      throw Refusal.badRequest("A recording takes from 1 to 60 seconds.");
    }
    flameGraphs.put(job.id(), job.folder().flameGraph(Duration.ofSeconds(seconds)));
    exchange.status(HttpStatus.NO_CONTENT_204);
  }

  void sendFlameGraph(Job job, ServerExchange exchange) throws IOException {
    String page = flameGraphs.getIfPresent(job.id());
    if (page == null) {
      throw Refusal.notFound("The console has no flame graph of this job. Record one.");
    }
    exchange.setHeader("Content-Security-Policy", POLICY);
    exchange.bytes("text/html;charset=utf-8", page.getBytes(UTF_8));
  }
}
