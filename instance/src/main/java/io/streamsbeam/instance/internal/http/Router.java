package io.streamsbeam.instance.internal.http;

import static java.util.stream.Collectors.joining;

import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.instance.internal.http.Routes.Action;
import io.streamsbeam.instance.internal.http.Routes.Guard;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.eclipse.jetty.http.HttpException;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.http.pathmap.UriTemplatePathSpec;
import org.eclipse.jetty.io.QuietException;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds each request's route, and turns whatever goes wrong into an error reply. */
public final class Router extends Handler.Abstract {
  private static final Logger LOG = LoggerFactory.getLogger(Router.class);

  private record Route(String method, UriTemplatePathSpec path, Guard guard, Action action) {}

  private final List<Route> routes = new ArrayList<>();
  private final Guard defaultGuard;

  /** The guard also covers paths that have no route, so that strangers learn nothing. */
  public Router(Guard defaultGuard) {
    this.defaultGuard = defaultGuard;
  }

  public Routes routes() {
    return routes(defaultGuard);
  }

  public Routes routes(Guard guard) {
    return new Routes(this, guard);
  }

  void add(String method, String path, Guard guard, Action action) {
    routes.add(new Route(method, new UriTemplatePathSpec(path), guard, action));
  }

  @Override
  public boolean handle(Request request, Response response, Callback callback) {
    try {
      dispatch(request, response);
      callback.succeeded();
    } catch (IOException | RuntimeException e) {
      Refusal refusal = refusalFor(e, request);
      if (response.isCommitted()) {
        callback.failed(new QuietException.Exception(e));
      } else {
        ErrorReplies.write(request, response, callback, refusal);
      }
    }
    return true;
  }

  private void dispatch(Request request, Response response) throws IOException {
    String path = Request.getPathInContext(request).replaceFirst("(?<=.)/$", "");
    List<Route> matches = routes.stream().filter(route -> route.path().matches(path)).toList();
    for (Route route : matches) {
      if (route.method().equals(request.getMethod())) {
        var exchange = new ServerExchange(request, response, route.path().getPathParams(path));
        refuseOtherSites(exchange);
        if (route.guard().admits(exchange)) {
          route.action().answer(exchange);
        }
        return;
      }
    }
    var exchange = new ServerExchange(request, response, Map.of());
    if (!defaultGuard.admits(exchange)) {
      return;
    }
    if (matches.isEmpty()) {
      throw Refusal.notFound("This instance serves nothing at that path. Check the URL.");
    }
    String methods = matches.stream().map(Route::method).collect(joining(", "));
    exchange.setHeader("Allow", methods);
    throw new Refusal(HttpStatus.METHOD_NOT_ALLOWED_405, "That path takes only " + methods + ".");
  }

  /**
   * A browser adds the credentials that it remembers to requests from any page, so a page of
   * another site could otherwise submit code. Only browsers send an Origin.
   */
  private static void refuseOtherSites(ServerExchange exchange) {
    String origin = exchange.header("Origin");
    if (origin != null && !origin.equalsIgnoreCase(exchange.link(""))) {
      throw new Refusal(
          HttpStatus.FORBIDDEN_403, "Pages of other sites may not call the instance.");
    }
  }

  private static Refusal refusalFor(Exception failure, Request request) {
    if (failure instanceof Refusal refusal) {
      return refusal;
    }
    if (failure instanceof StreamsException e && e.kind() == StreamsException.Kind.INPUT) {
      return Refusal.badRequest(String.valueOf(e.getMessage()));
    }
    if (failure instanceof StreamsException e && e.kind() == StreamsException.Kind.FAILED) {
      return new Refusal(HttpStatus.UNPROCESSABLE_ENTITY_422, String.valueOf(e.getMessage()));
    }
    if (failure instanceof HttpException || QuietException.isQuiet(failure)) {
      // Jetty's own message may quote the request, and so a key.
      return Refusal.badRequest("The request is malformed, or was cut short.");
    }
    LOG.warn("{} {} failed", request.getMethod(), request.getHttpURI().getPath(), failure);
    return new Refusal(HttpStatus.INTERNAL_SERVER_ERROR_500, explain(failure));
  }

  private static String explain(Exception failure) {
    Throwable cause = failure instanceof UncheckedIOException e ? e.getCause() : failure;
    if (cause instanceof IOException e) {
      return "The instance could not finish the request: " + UserPaths.reason(e) + ".";
    }
    return cause instanceof StreamsException
        ? String.valueOf(cause.getMessage())
        : "The instance met a fault of its own. Its log has the details.";
  }
}
