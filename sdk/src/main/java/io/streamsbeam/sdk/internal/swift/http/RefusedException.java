package io.streamsbeam.sdk.internal.swift.http;

import java.io.IOException;

/** A request certainly had no effect, and trying again would not help. */
public final class RefusedException extends IOException {
  private static final long serialVersionUID = 1L;

  public RefusedException(String message) {
    super(message);
  }
}
