package io.streamsbeam.examples;

import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.TextIO;
import org.apache.beam.sdk.options.Description;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.options.Validation;

/**
 * Copies lines of text into one file. Either end may be a local path or {@code
 * swift://container/object}, and the input may be a staged {@code streams://path}.
 *
 * <p>Beam promises no order of lines. The embedded engine keeps that of one file at width 1.
 */
public final class FileStreamSample {
  private FileStreamSample() {}

  public interface Options extends PipelineOptions {
    @Description("The files to read; the name may be a glob.")
    @Validation.Required
    String getInput();

    void setInput(String files);

    @Description("The file to write.")
    @Validation.Required
    String getOutput();

    void setOutput(String file);
  }

  public static void main(String[] args) {
    PipelineOptionsFactory.register(Options.class);
    Options options = PipelineOptionsFactory.fromArgs(args).withValidation().as(Options.class);
    Pipeline pipeline = Pipeline.create(options);
    pipeline
        .apply("ReadLines", TextIO.read().from(options.getInput()))
        .apply("WriteLines", TextIO.write().to(options.getOutput()).withoutSharding());
    pipeline.run().waitUntilFinish();
  }
}
