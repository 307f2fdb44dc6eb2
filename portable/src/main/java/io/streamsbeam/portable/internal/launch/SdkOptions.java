package io.streamsbeam.portable.internal.launch;

import io.streamsbeam.sdk.Secret;
import org.apache.beam.sdk.options.Description;
import org.apache.beam.sdk.options.Hidden;
import org.apache.beam.sdk.options.PipelineOptions;
import org.jspecify.annotations.Nullable;

/** What a job keeps of the options of the SDK that built it. */
@Hidden
public interface SdkOptions extends PipelineOptions {
  @Description("The SDK's own options, as JSON, without those whose names tell of a secret.")
  @Nullable String getSdkOptions();

  void setSdkOptions(@Nullable String json);

  @Description("The SDK's options whose names tell of a secret, as JSON.")
  @Secret(variable = "STREAMS_BEAM_SDK_SECRETS")
  @Nullable String getSdkSecrets();

  void setSdkSecrets(@Nullable String json);

  @Description("The harnesses for each environment; 0 is one for each core.")
  @Nullable Integer getSdkWorkers();

  void setSdkWorkers(@Nullable Integer count);
}
