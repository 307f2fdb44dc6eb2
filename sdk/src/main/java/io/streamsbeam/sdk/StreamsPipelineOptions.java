package io.streamsbeam.sdk;

import io.streamsbeam.sdk.io.SwiftFileSystemOptions;
import io.streamsbeam.sdk.io.TopicOptions;
import java.util.List;
import org.apache.beam.sdk.options.Default;
import org.apache.beam.sdk.options.Description;
import org.apache.beam.sdk.options.FileStagingOptions;
import org.apache.beam.sdk.options.Hidden;
import org.apache.beam.sdk.options.StreamingOptions;
import org.jspecify.annotations.Nullable;

/** The options of the Streams runner. */
@Description(
    "Options of the Streams runner. It also takes DirectRunner's --enforceImmutability and"
        + " --enforceEncodability, which are off here unless given. Variables: STREAMS_RUNNER_HOME"
        + " (the installation), STREAMS_BEAM_TOOLKIT (its com.ibm.streams.beam folder) and"
        + " STREAMS_BEAM_HOME (job folders and caches).")
public interface StreamsPipelineOptions
    extends StreamingOptions,
        HarnessOptions,
        FileStagingOptions,
        RemoteContextOptions,
        SwiftFileSystemOptions,
        TopicOptions {

  @Description(
      "Where the job runs, in any letter case: LOCAL, BUNDLE, DISTRIBUTED,"
          + " STREAMING_ANALYTICS_SERVICE, FLINK, or the name of a plug-in. Default:"
          + " STREAMING_ANALYTICS_SERVICE if one of its options or variables is set, else LOCAL.")
  @Nullable String getContextType();

  void setContextType(@Nullable String contextType);

  @Description(
      "The jars that the job needs, separated by colons. A file name may be a glob, as in"
          + " app.jar:lib/*.jar. It also takes folders of classes, and @FILE for a list in a file.")
  @Nullable String getJarsToStage();

  void setJarsToStage(@Nullable String jars);

  /**
   * The pieces of one JSON text. Beam fixes this option's type and splits its value at commas, so
   * in code pass the JSON as a list of one element.
   */
  @Override
  @Description(
      "JSON that maps local files to the paths under which the job reads them, or a file that"
          + " holds it. With '{\"/data/a.txt\":\"in/a.txt\"}' the job reads streams://in/a.txt.")
  List<String> getFilesToStage();

  @Description(
      "The com.ibm.streams.beam folder whose runtime goes into bundles. Default: the folder of"
          + " com.ibm.streams.beam.translation.jar on the class path.")
  @Nullable String getBeamToolkitDir();

  void setBeamToolkitDir(@Nullable String folder);

  @Description("The file that the BUNDLE context writes. Default: the app's name, with .sab.")
  @Nullable String getBundleFile();

  void setBundleFile(@Nullable String file);

  @Description(
      "The log level of translation and of the job: ERROR, WARN, INFO, DEBUG or TRACE. Overrides"
          + " traceTranslation and traceRuntime.")
  @Nullable String getTracingLevel();

  void setTracingLevel(@Nullable String level);

  @Description(
      "Log levels during translation: one for all loggers, or by component (Runner, Streams, Beam"
          + " or a logger's name), as in INFO,Runner=WARN. Default: Runner=INFO,Streams=WARN.")
  @Nullable String getTraceTranslation();

  void setTraceTranslation(@Nullable String levels);

  @Description("Log levels of the running job, written like traceTranslation. Default: WARN.")
  @Nullable String getTraceRuntime();

  void setTraceRuntime(@Nullable String levels);

  @Description(
      "The most elements in a bundle. Default: a source split of bounded data, or 10,000"
          + " elements of unbounded data.")
  @Nullable Integer getBundleSize();

  void setBundleSize(@Nullable Integer elements);

  @Description(
      "The longest time that a bundle stays open, in milliseconds. Default: 100 for unbounded"
          + " data, and no limit for bounded data.")
  @Nullable Long getBundleMillis();

  void setBundleMillis(@Nullable Long millis);

  @Description(
      "Parallel channels: a default width and widths by step, as in 2,Device_3/Map=3. The first"
          + " match wins; auto is the number of cores. Default: 1.")
  @Nullable String getParallelWidths();

  void setParallelWidths(@Nullable String widths);

  @Description("Milliseconds between checkpoints, from which the job can resume; 0 takes none.")
  @Default.Long(0)
  long getCheckpointMillis();

  void setCheckpointMillis(long millis);

  @Description("How often in a row a LOCAL job restarts from its last checkpoint after a failure.")
  @Default.Integer(0)
  int getRestartAttempts();

  void setRestartAttempts(int attempts);

  @Description("Whether a failure, a hot key and 'sample' may show elements and keys.")
  @Default.Boolean(true)
  boolean getShowElements();

  void setShowElements(boolean shown);

  @Description(
      "Whether to record the whole job for 'profile --flame-graph', which then works after its end.")
  @Default.Boolean(false)
  boolean getRecordFlameGraph();

  void setRecordFlameGraph(boolean recorded);

  @Description("Options for the JVM that runs the job, separated by spaces, as in '-Xmx4g -ea'.")
  @Nullable String getJvmOptions();

  void setJvmOptions(@Nullable String options);

  /**
   * Whether a step that changes its input or output fails the job. The check is off until this
   * option has been set or read: Beam makes us repeat DirectRunner's declaration of it, default
   * included.
   */
  @Hidden
  @Default.Boolean(true)
  boolean isEnforceImmutability();

  void setEnforceImmutability(boolean enforce);

  /**
   * Whether an element that its coder cannot encode fails the job. Off by default in the same way
   * as {@link #isEnforceImmutability}.
   */
  @Hidden
  @Default.Boolean(true)
  boolean isEnforceEncodability();

  void setEnforceEncodability(boolean enforce);
}
