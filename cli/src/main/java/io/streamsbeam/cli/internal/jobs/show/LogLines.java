package io.streamsbeam.cli.internal.jobs.show;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonObject;
import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.io.PrintStream;

/** Turns a log's bytes into one JSON object for each line. Closing it writes an unfinished line. */
public final class LogLines extends OutputStream {
  /** A longer line is given in parts, so that one without an end cannot fill the heap. */
  private static final int LONGEST_LINE = 1 << 20;

  private final String jobId;
  private final PrintStream out;
  private final ByteArrayOutputStream line = new ByteArrayOutputStream();

  public LogLines(String jobId, PrintStream out) {
    this.jobId = jobId;
    this.out = out;
  }

  @Override
  public void write(int b) {
    boolean startsCharacter = (b & 0xC0) != 0x80;
    if (b == '\n'
        || (line.size() >= LONGEST_LINE && startsCharacter)
        || line.size() > 2 * LONGEST_LINE) {
      endLine();
    }
    if (b != '\n') {
      line.write(b);
    }
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    for (int i = offset; i < offset + length; i++) {
      write(bytes[i]);
    }
  }

  private void endLine() {
    JsonObject json = new JsonObject();
    json.addProperty("job", jobId);
    json.addProperty("line", line.toString(UTF_8));
    out.println(json);
    line.reset();
  }

  @Override
  public void close() {
    if (line.size() > 0) {
      endLine();
    }
  }
}
