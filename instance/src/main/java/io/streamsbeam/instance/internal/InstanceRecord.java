package io.streamsbeam.instance.internal;

import io.streamsbeam.instance.internal.auth.Account;
import io.streamsbeam.instance.internal.console.Console;
import io.streamsbeam.instance.internal.monitor.PrometheusRoute;
import io.streamsbeam.instance.internal.service.ServiceCredentials;
import io.streamsbeam.instance.internal.streams.StreamsPaths;
import org.jspecify.annotations.Nullable;

/**
 * What a running instance tells other processes about itself.
 *
 * @param url its scheme, host and port
 * @param trustStore the certificate that clients must trust, if it is self-signed
 */
public record InstanceRecord(
    long pid, String url, String topicBroker, @Nullable String trustStore) {
  public static final String USER_NAME = Account.USER_NAME;
  public static final String SERVICE_NAME = ServiceCredentials.SERVICE_NAME;

  public String restUrl() {
    return url + StreamsPaths.ROOT;
  }

  public String consoleUrl() {
    return url + Console.HOME;
  }

  public String metricsUrl() {
    return url + PrometheusRoute.PATH;
  }
}
