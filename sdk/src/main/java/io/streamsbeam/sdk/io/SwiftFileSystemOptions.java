package io.streamsbeam.sdk.io;

import io.streamsbeam.sdk.Secret;
import org.apache.beam.sdk.options.Description;
import org.apache.beam.sdk.options.PipelineOptions;
import org.jspecify.annotations.Nullable;

/** How to log in to the OpenStack Swift service behind {@code swift://container/object}. */
@Description("Options of swift://container/object.")
public interface SwiftFileSystemOptions extends PipelineOptions {
  @Description("swift://: the URL of Keystone v3. Default: $OS_AUTH_URL.")
  @Nullable String getSwiftAuthUrl();

  void setSwiftAuthUrl(@Nullable String url);

  @Description("swift://: the user's id. Default: $OS_USER_ID.")
  @Nullable String getSwiftUserId();

  void setSwiftUserId(@Nullable String id);

  @Description("swift://: the user's password. Default: $OS_PASSWORD.")
  @Secret(variable = "OS_PASSWORD")
  @Nullable String getSwiftPassword();

  void setSwiftPassword(@Nullable String password);

  @Description("swift://: the project's id. Default: $OS_PROJECT_ID.")
  @Nullable String getSwiftProjectId();

  void setSwiftProjectId(@Nullable String id);

  @Description("swift://: the region. Default: $OS_REGION_NAME, $OS_REGION, or the only one.")
  @Nullable String getSwiftRegion();

  void setSwiftRegion(@Nullable String region);

  @Description("swift://: the account's URL. Default: the public endpoint in Keystone's catalog.")
  @Nullable String getSwiftObjectStoreUrl();

  void setSwiftObjectStoreUrl(@Nullable String url);

  @Description(
      "swift://: a PEM file with the certificates to trust: a path on the job's machine, or"
          + " streams://path. Default: $OS_CACERT there.")
  @Nullable String getSwiftTrustStore();

  void setSwiftTrustStore(@Nullable String file);
}
