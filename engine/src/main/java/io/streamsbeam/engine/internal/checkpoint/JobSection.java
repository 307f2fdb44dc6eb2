package io.streamsbeam.engine.internal.checkpoint;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.StepMetric;
import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.metrics.MetricsCodec;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.coders.ListCoder;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.jspecify.annotations.Nullable;

/**
 * The part of a checkpoint that belongs to no channel.
 *
 * @param widths by the id of each step; for a source, the most channels that its splits can use
 * @param gated whether the plan had gates for stable input
 * @param graphFile the name of the shared file with the job's graph; null in format 1
 * @param sinkFolders the temporary folders of its file sinks, and of the jobs that it has replaced
 */
public record JobSection(
    Map<String, Integer> widths,
    List<StepMetric> metrics,
    boolean draining,
    boolean gated,
    @Nullable String graphFile,
    List<String> sinkFolders) {
  public static final JobSection NONE =
      new JobSection(Map.of(), List.of(), false, false, null, List.of());

  private static final String NAME = "job";

  public static JobSection read(Checkpoint checkpoint) throws IOException {
    Decoder in = checkpoint.section(NAME);
    Map<String, Integer> widths = new LinkedHashMap<>();
    for (long left = in.readLong(); left > 0; left--) {
      widths.put(in.readString(), Math.toIntExact(in.readLong()));
    }
    List<StepMetric> metrics = MetricsCodec.read(in.readString());
    return checkpoint.version() == 1
        ? new JobSection(widths, metrics, false, true, null, List.of())
        : new JobSection(
            widths,
            metrics,
            in.readBoolean(),
            in.readBoolean(),
            in.readString(),
            ListCoder.of(StringUtf8Coder.of()).decode(in));
  }

  public void write(CheckpointWriter checkpoint) throws IOException {
    Encoder out = checkpoint.section(NAME);
    out.writeLong(widths.size());
    for (Map.Entry<String, Integer> width : widths.entrySet()) {
      out.writeString(width.getKey());
      out.writeLong(width.getValue());
    }
    out.writeString(MetricsCodec.write(metrics));
    out.writeBoolean(draining);
    out.writeBoolean(gated);
    out.writeString(requireNonNull(graphFile));
    ListCoder.of(StringUtf8Coder.of()).encode(sinkFolders, out);
    out.drain();
  }
}
