package io.streamsbeam.instance.internal.http;

import org.eclipse.jetty.http.HttpStatus;

/** Ends a request with an error status and a message for the user. */
public final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final int status;

  public Refusal(int status, String message) {
    super(message);
    this.status = status;
  }

  public static Refusal badRequest(String message) {
    return new Refusal(HttpStatus.BAD_REQUEST_400, message);
  }

  public static Refusal notFound(String message) {
    return new Refusal(HttpStatus.NOT_FOUND_404, message);
  }

  int status() {
    return status;
  }
}
