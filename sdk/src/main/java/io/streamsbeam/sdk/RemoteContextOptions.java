package io.streamsbeam.sdk;

import org.apache.beam.sdk.options.Description;
import org.apache.beam.sdk.options.PipelineOptions;
import org.jspecify.annotations.Nullable;

/** How to reach a Streams instance or a Streaming Analytics service. */
// No getter has a @Default: Beam would then refuse an application with a plain option of that name.
@Description(
    "Options of the DISTRIBUTED and STREAMING_ANALYTICS_SERVICE contexts. Variables:"
        + " STREAMS_DOMAIN_ID and STREAMS_INSTANCE_ID select the instance; with STREAMS_INSTALL,"
        + " DISTRIBUTED uses that installation's sc and streamtool.")
public interface RemoteContextOptions extends PipelineOptions {
  @Description("DISTRIBUTED: the URL of the REST API. Default: what streamtool geturl prints.")
  @Nullable String getRestUrl();

  void setRestUrl(@Nullable String url);

  @Description("DISTRIBUTED: the user of the REST API. Default: the user.name system property.")
  @Nullable String getUserName();

  void setUserName(@Nullable String name);

  @Description("DISTRIBUTED: a file whose first line is the password, or the password itself.")
  @Secret(variable = "STREAMS_PASSWORD", reachesJob = false)
  @Nullable String getUserPassword();

  void setUserPassword(@Nullable String password);

  @Description(
      "STREAMING_ANALYTICS_SERVICE: the credentials file, or its JSON. Default: $VCAP_SERVICES.")
  @Secret(variable = "VCAP_SERVICES", reachesJob = false)
  @Nullable String getVcapServices();

  void setVcapServices(@Nullable String credentials);

  @Description(
      "STREAMING_ANALYTICS_SERVICE: the service's name in the credentials. Default:"
          + " $STREAMING_ANALYTICS_SERVICE_NAME.")
  @Nullable String getServiceName();

  void setServiceName(@Nullable String name);

  @Description("A PEM file or Java trust store with the certificates of servers to trust.")
  @Nullable String getTrustStore();

  void setTrustStore(@Nullable String file);
}
