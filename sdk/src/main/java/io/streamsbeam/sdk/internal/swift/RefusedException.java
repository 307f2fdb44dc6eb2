package io.streamsbeam.sdk.internal.swift;

import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;

/**
 * A request certainly had no effect. Beam's file API needs an IOException; the cause marks the
 * message as one for the user.
 */
final class RefusedException extends IOException {
  private static final long serialVersionUID = 1L;

  RefusedException(String message) {
    super(message, StreamsException.service(message));
  }
}
