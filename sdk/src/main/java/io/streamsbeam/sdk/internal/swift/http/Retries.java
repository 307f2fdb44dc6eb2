package io.streamsbeam.sdk.internal.swift.http;

import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.Objects;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The attempts at one operation, with pauses that double. */
public final class Retries {
  private static final Logger LOG = LoggerFactory.getLogger(Retries.class);
  private static final int ATTEMPTS = 7;

  private final String purpose;
  private Duration pause;
  private int failures;

  Retries(String purpose, Duration firstPause) {
    this.purpose = purpose;
    this.pause = firstPause;
  }

  /** Returns when it is time for the next attempt, or throws if there is none. */
  public void after(IOException failure) throws IOException {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof CertificateException || cause instanceof SSLPeerUnverifiedException) {
        throw new RefusedException(
            "Cannot %s: the server's certificate is not trusted (%s). Give it, or that of its"
                    .formatted(purpose, cause.getMessage())
                + " issuer, with --swiftTrustStore=FILE.pem.");
      }
    }
    after(Objects.toString(failure.getMessage(), failure.toString()), Duration.ZERO);
  }

  void after(String problem, Duration atLeast) throws IOException {
    if (++failures == ATTEMPTS) {
      String message = "Cannot %s, after %d attempts: %s".formatted(purpose, ATTEMPTS, problem);
      throw new IOException(message, StreamsException.service(message));
    }
    LOG.info("Will try again to {}: {}", purpose, problem);
    try {
      Thread.sleep(Math.max(pause.toMillis(), atLeast.toMillis()));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("Interrupted while trying to " + purpose);
    }
    pause = pause.multipliedBy(2);
  }
}
