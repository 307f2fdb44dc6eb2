package io.streamsbeam.translator.context;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.sdk.options.PipelineOptions;

/** A Beam job, translated. A live pipeline is translated at the first call that needs it. */
public interface Program {
  /** Beam's portable pipeline, with reads as primitives. */
  RunnerApi.Pipeline proto();

  /** The steps, widths and stages, as the JSON of a bundle's {@code plan.json}. */
  String plan();

  /** Whether the job ends by itself. */
  boolean bounded();

  /** A new copy of the options as the job must see them, with parameters and secrets. */
  PipelineOptions jobOptions();

  /** The application's jars, in class path order. */
  List<Path> jars();

  /** The staged files, by the path under which {@code streams://} shows them. */
  Map<String, Path> files();

  /** Whether this JVM has the job's classes. If not, its bundle needs a JVM of its own. */
  boolean runsInThisJvm();

  /** Writes the bundle to a file that stays. The file is replaced at once, or not at all. */
  void writeBundle(Path file) throws IOException;
}
