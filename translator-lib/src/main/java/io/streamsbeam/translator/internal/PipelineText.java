package io.streamsbeam.translator.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.xerial.snappy.Snappy;

/** All that a pipeline holds, as a text to search. Beam compresses its serialized functions. */
final class PipelineText {
  private static final String SNAPPY_MAGIC = "\u0082SNAPPY\0";
  private static final int SNAPPY_HEADER = 16;

  private PipelineText() {}

  static String of(RunnerApi.Pipeline pipeline) {
    byte[] bytes = pipeline.toByteArray();
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    all.writeBytes(bytes);
    String raw = new String(bytes, StandardCharsets.ISO_8859_1);
    for (int at = raw.indexOf(SNAPPY_MAGIC); at >= 0; at = raw.indexOf(SNAPPY_MAGIC, at + 1)) {
      addBlocks(bytes, at + SNAPPY_HEADER, all);
    }
    return all.toString(UTF_8);
  }

  /** Each block follows its length. Nothing marks the last, so the first invalid one ends them. */
  private static void addBlocks(byte[] bytes, int start, ByteArrayOutputStream out) {
    try {
      for (int at = start; at + Integer.BYTES < bytes.length; ) {
        int length = ByteBuffer.wrap(bytes).getInt(at);
        at += Integer.BYTES;
        if (length <= 0
            || length > bytes.length - at
            || !Snappy.isValidCompressedBuffer(bytes, at, length)) {
          return;
        }
        out.writeBytes(Snappy.uncompress(Arrays.copyOfRange(bytes, at, at + length)));
        at += length;
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
