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
  @Description(
      "DISTRIBUTED: the URL of the REST API. Default: $STREAMS_REST_URL, else what streamtool"
          + " geturl prints.")
  @Nullable String getRestUrl();

  void setRestUrl(@Nullable String url);

  @Description(
      "DISTRIBUTED: the user of the REST API. Default: $STREAMS_USERNAME, else the user.name"
          + " system property.")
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

  @Description("A file whose first line is the trust store's password, or the password itself.")
  @Secret(reachesJob = false)
  @Nullable String getTrustStorePassword();

  void setTrustStorePassword(@Nullable String password);

  @Description("DISTRIBUTED: the instance, if there are several. Default: $STREAMS_INSTANCE_ID.")
  @Nullable String getStreamsInstanceId();

  void setStreamsInstanceId(@Nullable String id);

  @Description("DISTRIBUTED: the instance's domain, if it has one. Default: $STREAMS_DOMAIN_ID.")
  @Nullable String getStreamsDomainId();

  void setStreamsDomainId(@Nullable String id);

  @Description(
      "Seconds that a server may take over one call. Submits get 10 times as long, and builds and"
          + " a service's start 60 times. Default: 30.")
  @Nullable Integer getRestTimeoutSeconds();

  void setRestTimeoutSeconds(@Nullable Integer seconds);

  @Description(
      "On IBM Streams: the path of a Java 17 launcher on the instance's hosts. Default: java, from"
          + " the PATH there.")
  @Nullable String getHostJava();

  void setHostJava(@Nullable String launcher);

  @Description("BUNDLE: also write the SPL build archive for IBM Streams to this zip file.")
  @Nullable String getBuildArchive();

  void setBuildArchive(@Nullable String file);
}
