package io.streamsbeam.context.distributed.internal;

import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.http.internal.Call;
import io.streamsbeam.http.internal.CallFailure;
import io.streamsbeam.http.internal.Login;
import io.streamsbeam.http.internal.OpenResponse;
import io.streamsbeam.http.internal.Origin;
import io.streamsbeam.http.internal.ServerText;
import io.streamsbeam.http.internal.Timing;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Calls to the servers that are trusted with one login. Any other server is never contacted. */
public final class RestClient {
  private static final Logger LOG = LoggerFactory.getLogger(RestClient.class);
  private static final int LONGEST_REPLY_MEBIBYTES = 32;
  private static final int MOST_ITEMS = 100_000;

  private final StreamsTransport transport;
  private final Login login;
  private final Set<Origin> trusted;

  /** A client that trusts the server of {@code url}. */
  public RestClient(StreamsTransport transport, Login login, String url) {
    this(transport, login, Set.of(Origin.of(url).orElseThrow()));
  }

  private RestClient(StreamsTransport transport, Login login, Set<Origin> trusted) {
    this.transport = transport;
    this.login = login;
    this.trusted = trusted;
  }

  public RestClient with(Login other) {
    return new RestClient(transport, other, trusted);
  }

  /** Also trusts the server of this URL, unless that would give up TLS. */
  public RestClient alsoTrusting(String url) {
    Set<Origin> more = new HashSet<>(trusted);
    Origin.of(url)
        .filter(origin -> origin.secure() || !trusted.stream().allMatch(Origin::secure))
        .ifPresent(more::add);
    return new RestClient(transport, login, more);
  }

  public boolean trusts(String url) {
    return Origin.of(url).filter(trusted::contains).isPresent();
  }

  public StreamsTransport transport() {
    return transport;
  }

  public Timing timing() {
    return transport.timing();
  }

  public String text(Call call) {
    return send(call, response -> response.text(LONGEST_REPLY_MEBIBYTES));
  }

  public Reply json(Call call) {
    String text = text(call);
    return Reply.parse(text, describe(call))
        .orElseThrow(
            () ->
                StreamsException.service(
                    "%s gave %s, not JSON. Check the URL, and any proxy or login page before it."
                        .formatted(
                            describe(call), ServerText.isHtml(text) ? "a web page" : "text")));
  }

  /** As {@link Reply#decode}, for a reply that need not be an object. */
  public <T> T json(Call call, Function<JsonElement, T> reader) {
    String text = text(call);
    return Reply.decode(() -> reader.apply(JsonParser.parseString(text)), describe(call));
  }

  /** What the calls give, or nothing if one of them meets a 404. */
  public static <T> Optional<T> ifFound(Supplier<T> calls) {
    try {
      return Optional.of(calls.get());
    } catch (StreamsException e) {
      if (CallFailure.behind(e).filter(failure -> failure.status() == 404).isPresent()) {
        return Optional.empty();
      }
      throw e;
    }
  }

  /**
   * Every item of a collection. If the reply's {@code total} says that there are more, asks for
   * pages of the size that the server chose.
   *
   * @param key the field that tells items apart
   */
  public List<Reply> list(Call call, String array, String key) {
    Reply reply = json(call);
    List<Reply> first = reply.requireList(array);
    if (first.isEmpty() || first.size() >= reply.number("total").orElse(0L)) {
      return first;
    }
    Map<String, Reply> items = new LinkedHashMap<>();
    first.forEach(item -> items.put(item.require(key), item));
    // Page 1 repeats the first reply where pages count from 1, and follows it where they count
    // from 0.
    for (int page = 1; items.size() < reply.number("total").orElse(Long.MAX_VALUE); page++) {
      int before = items.size();
      reply = json(call.query("count", first.size()).query("page", page));
      reply.requireList(array).forEach(item -> items.put(item.require(key), item));
      if (page > 1 && items.size() == before) {
        if (items.size() < reply.number("total").orElse(0L)) {
          LOG.warn(
              "{} gives only {} of its {} items.",
              describe(call),
              items.size(),
              reply.require("total"));
        }
        break;
      }
      if (items.size() > MOST_ITEMS) {
        throw StreamsException.service(
            "%s lists more than the limit of %d items.".formatted(describe(call), MOST_ITEMS));
      }
    }
    return List.copyOf(items.values());
  }

  /**
   * Saves the reply. Its size is not limited, and its time only while nothing arrives.
   *
   * @return the reply's headers, by name
   */
  public Function<String, Optional<String>> download(Call call, Path file) {
    return send(
        call,
        response -> {
          save(response.body(), file);
          return name -> Optional.ofNullable(response.header(name));
        });
  }

  private static void save(InputStream in, Path file) throws IOException {
    byte[] buffer = new byte[64 << 10];
    try (OutputStream out = Files.newOutputStream(file)) {
      for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
        try {
          out.write(buffer, 0, count);
        } catch (IOException e) {
          throw StreamsException.input(
              "Cannot write " + file + ": " + UserPaths.reason(e) + ". Free some space.", e);
        }
      }
    }
  }

  private <T> T send(Call call, OpenResponse.Parser<T> parser) {
    if (!trusts(call.url())) {
      throw untrusted(call);
    }
    return transport.send(call, login, parser);
  }

  private StreamsException untrusted(Call call) {
    return StreamsException.service(
        ("The server links to %s, which is not at a scheme, host and port that you named, so"
                + " nothing was sent there. If that is the same server, give its URL in that form.")
            .formatted(ServerText.excerpt(call.url())));
  }

  private String describe(Call call) {
    return ServerText.excerpt(call.toString());
  }
}
