package io.streamsbeam.context.standin;

import static io.streamsbeam.context.standin.Answer.json;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import javax.net.ssl.SSLContext;

/** A loopback server that gives scripted answers, and 404 to all else. It keeps every request. */
public final class StandInServer implements AutoCloseable {
  public static final String INSTANCE = "/streams/rest/instances/prod";

  private final HttpServer server;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final Map<String, Deque<Answer>> script = new ConcurrentHashMap<>();
  private final List<Request> requests = new CopyOnWriteArrayList<>();

  public StandInServer() {
    this(null);
  }

  public StandInServer(SSLContext tls) {
    InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    try {
      server = tls == null ? HttpServer.create(address, 0) : HttpsServer.create(address, 0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    if (server instanceof HttpsServer secure) {
      secure.setHttpsConfigurator(new HttpsConfigurator(tls));
    }
    server.setExecutor(threads);
    server.createContext("/", this::handle);
    server.start();
  }

  public String url() {
    String scheme = server instanceof HttpsServer ? "https" : "http";
    return scheme + "://127.0.0.1:" + server.getAddress().getPort();
  }

  /** Gives these answers in turn, and then the last again. A route without a query takes any. */
  public StandInServer on(String route, Answer... answers) {
    script.put(route, new ArrayDeque<>(List.of(answers)));
    return this;
  }

  /** Serves the root of the Streams REST API with one instance, which has these further fields. */
  public StandInServer withInstance(String fields) {
    on(
        "GET /streams/rest/resources",
        json("{'resources':[{'name':'instances','resource':'$/streams/rest/instances'}]}"));
    on("GET " + INSTANCE + "/jobs", json("{'jobs':[]}"));
    return on(
        "GET /streams/rest/instances",
        json(
            "{'instances':[{'id':'prod','self':'$%s','jobs':'$%<s/jobs'%s}]}"
                .formatted(INSTANCE, fields)));
  }

  public List<Request> requests() {
    return List.copyOf(requests);
  }

  /** The requests whose line starts so. */
  public List<Request> requests(String start) {
    return requests.stream().filter(request -> request.line().startsWith(start)).toList();
  }

  /** The one request whose line starts so. */
  public Request request(String start) {
    List<Request> found = requests(start);
    if (found.size() != 1) {
      throw new AssertionError("Expected one '" + start + "' among " + lines());
    }
    return found.get(0);
  }

  public List<String> lines() {
    return requests.stream().map(Request::line).toList();
  }

  private void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      String line = exchange.getRequestMethod() + " " + exchange.getRequestURI();
      requests.add(
          new Request(
              line, exchange.getRequestHeaders(), exchange.getRequestBody().readAllBytes()));
      next(line).send(exchange, url());
    } catch (InterruptedException closing) {
      Thread.currentThread().interrupt();
    }
  }

  private synchronized Answer next(String line) {
    Deque<Answer> answers = script.getOrDefault(line, script.get(line.replaceFirst("\\?.*", "")));
    if (answers == null) {
      return json(404, "{'messages':[{'id':'CDISW0404E','message':'No such resource.'}]}");
    }
    return answers.size() > 1 ? answers.remove() : answers.element();
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }
}
