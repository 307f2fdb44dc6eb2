package io.streamsbeam.http.internal;

import io.streamsbeam.sdk.StreamsException;
import java.time.Duration;
import java.time.Instant;

/** The clock, and waiting by it. */
public interface Timing {
  Timing SYSTEM =
      new Timing() {
        @Override
        public Instant now() {
          return Instant.now();
        }

        @Override
        public void pause(Duration time) {
          try {
            Thread.sleep(time.toMillis());
          } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw StreamsException.service("Interrupted while waiting for the server.", e);
          }
        }
      };

  Instant now();

  void pause(Duration time);
}
