package io.streamsbeam.sdk.internal.swift;

import io.streamsbeam.base.internal.TrustedCertificates;
import io.streamsbeam.http.internal.CallFailure;
import io.streamsbeam.http.internal.Timing;
import io.streamsbeam.http.internal.Transport;
import java.security.GeneralSecurityException;
import java.time.Duration;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Calls to Swift and Keystone. A running job depends on them, so they are patient. */
final class SwiftTransport extends Transport {
  SwiftTransport(@Nullable String trustStore, Timing timing) {
    super(
        timing,
        Duration.ofSeconds(15),
        Duration.ofMinutes(2),
        trustStore == null ? null : tls(trustStore));
  }

  private static SSLContext tls(String trustStore) {
    try {
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(
          null, TrustedCertificates.read(trustStore, "--swiftTrustStore").getTrustManagers(), null);
      return context;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("This JVM has no TLS", e);
    }
  }

  @Override
  protected int attempts(CallFailure failure) {
    return 7;
  }

  @Override
  protected boolean keepsConnections() {
    return true;
  }

  @Override
  protected String urlOption() {
    return "--swiftAuthUrl and --swiftObjectStoreUrl";
  }

  @Override
  protected String trustOption() {
    return "it, or that of its issuer, with --swiftTrustStore=FILE.pem";
  }

  /** Nothing: a server may echo the request. */
  @Override
  protected String explanation(String body) {
    return "";
  }

  /** 422 is a body that was damaged on its way, and 498 Swift's own "slow down". */
  @Override
  protected int meaning(int status, String body) {
    return status == 422 || status == 498 ? 429 : status;
  }

  @Override
  protected String advice(int status) {
    return switch (status) {
      case 400 -> "Is the name longer than the server allows?";
      case 403 -> Keystone.NEEDS_ROLE;
      case 404 -> "It, or its container, does not exist.";
      case 413, 507 -> "The account is over its quota, or the storage is full.";
      default -> "";
    };
  }

  @Override
  protected void retrying(String line) {
    LoggerFactory.getLogger(SwiftTransport.class).info("{}", line);
  }
}
