package io.streamsbeam.examples;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.TextIO;
import org.apache.beam.sdk.metrics.Counter;
import org.apache.beam.sdk.metrics.Distribution;
import org.apache.beam.sdk.metrics.Metrics;
import org.apache.beam.sdk.options.Default;
import org.apache.beam.sdk.options.Description;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.options.ValueProvider;
import org.apache.beam.sdk.transforms.Count;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.values.TypeDescriptors;

/** Counts the words of text files. It is plain Beam: nothing in it names the runner. */
public final class WordCount {
  private WordCount() {}

  /** A {@link ValueProvider} that is not set when a bundle is built becomes its parameter. */
  public interface Options extends PipelineOptions {
    @Description("The files to read; the name may be a glob.")
    @Default.String("README.md")
    ValueProvider<String> getInputFile();

    void setInputFile(ValueProvider<String> files);

    @Description("What the names of the output files start with.")
    @Default.String("counts")
    ValueProvider<String> getOutput();

    void setOutput(ValueProvider<String> prefix);
  }

  public static void main(String[] args) {
    PipelineOptionsFactory.register(Options.class);
    Options options = PipelineOptionsFactory.fromArgs(args).withValidation().as(Options.class);
    Pipeline pipeline = Pipeline.create(options);
    pipeline
        .apply("ReadLines", TextIO.read().from(options.getInputFile()))
        .apply("ExtractWords", ParDo.of(new ExtractWords()))
        .apply("CountWords", Count.perElement())
        .apply(
            "Format",
            MapElements.into(TypeDescriptors.strings())
                .via(count -> count.getKey() + ": " + count.getValue()))
        .apply("WriteCounts", TextIO.write().to(options.getOutput()));
    pipeline.run().waitUntilFinish();
  }

  static final class ExtractWords extends DoFn<String, String> {
    private static final Pattern WORD = Pattern.compile("\\p{L}[\\p{L}\\p{M}]*");

    private final Counter words = Metrics.counter("WordCount", "words");
    private final Distribution lineLength = Metrics.distribution("WordCount", "lineLength");

    @ProcessElement
    public void process(@Element String line, OutputReceiver<String> out) {
      lineLength.update(line.length());
      Matcher word = WORD.matcher(line);
      while (word.find()) {
        words.inc();
        out.output(word.group().toLowerCase(Locale.ROOT));
      }
    }
  }
}
