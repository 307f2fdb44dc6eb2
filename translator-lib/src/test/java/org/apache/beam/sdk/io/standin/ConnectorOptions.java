package org.apache.beam.sdk.io.standin;

import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.options.PipelineOptions;

/** Options with the names and the JSON of those of Beam's connectors, and in their package. */
public interface ConnectorOptions extends PipelineOptions {
  List<Map<String, String>> getHdfsConfiguration();

  void setHdfsConfiguration(List<Map<String, String>> value);

  Map<String, String> getAwsCredentialsProvider();

  void setAwsCredentialsProvider(Map<String, String> value);

  String getSasToken();

  void setSasToken(String value);
}
