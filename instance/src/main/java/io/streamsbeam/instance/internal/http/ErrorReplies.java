package io.streamsbeam.instance.internal.http;

import com.google.gson.Gson;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeoutException;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.thread.Scheduler;

/** Errors in the form that Streams gives them. Also replaces Jetty's page, which quotes the URL. */
final class ErrorReplies implements Request.Handler {
  private static final Duration DISCARD_LIMIT = Duration.ofSeconds(30);

  @Override
  public boolean handle(Request request, Response response, Callback callback) {
    int status = response.getStatus();
    write(request, response, callback, new Refusal(status, HttpStatus.getMessage(status) + "."));
    return true;
  }

  static void write(Request request, Response response, Callback callback, Refusal refusal) {

    response.setStatus(refusal.status());
    response.getHeaders().remove(HttpHeader.CONTENT_LENGTH);
    response.getHeaders().put(HttpHeader.CONTENT_TYPE, ServerExchange.JSON);
    Map<String, String> message =
        Map.of("id", "HTTP" + refusal.status(), "message", String.valueOf(refusal.getMessage()));
    String body = new Gson().toJson(Map.of("messages", List.of(message)));
    Content.Sink.write(
        response,
        true,
        body,
        Callback.from(() -> discardBody(request, callback), callback::failed));
  }

  /**
   * Most clients read the reply only once they have sent everything. Closing on one that still
   * sends would show it a reset connection instead of the message.
   */
  private static void discardBody(Request request, Callback callback) {
    Scheduler.Task limit =
        request
            .getComponents()
            .getScheduler()
            .schedule(() -> request.fail(new TimeoutException()), DISCARD_LIMIT);
    Content.Source.consumeAll(
        request,
        Callback.from(
            () -> {
              limit.cancel();
              callback.succeeded();
            }));
  }
}
