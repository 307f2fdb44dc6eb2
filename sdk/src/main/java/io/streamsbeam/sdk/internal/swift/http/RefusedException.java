package io.streamsbeam.sdk.internal.swift.http;

import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;

/**
 * A request certainly had no effect, and trying again would not help. Beam's file API needs an
 * IOException; the cause marks the message as one for the user.
 */
public final class RefusedException extends IOException {
  private static final long serialVersionUID = 1L;

  public RefusedException(String message) {
    super(message, StreamsException.service(message));
  }
}
