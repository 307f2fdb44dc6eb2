package io.streamsbeam.store.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonParser;
import io.streamsbeam.base.internal.Members;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Map;

/**
 * A job's secrets, as one line of JSON on its JVM's standard input. So they are on no disk and no
 * command line, and no process that the job starts inherits them.
 */
public final class Handover {
  private Handover() {}

  public static void send(Map<String, String> secrets, OutputStream pipe) throws IOException {
    pipe.write((Members.object(secrets) + "\n").getBytes(UTF_8));
    pipe.flush();
  }

  public static Map<String, String> receive(InputStream pipe) throws IOException {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    for (int b = pipe.read(); b != '\n'; b = pipe.read()) {
      if (b < 0) {
        throw new EOFException("the process that started this job has gone");
      }
      line.write(b);
    }
    return Members.textsByName(JsonParser.parseString(line.toString(UTF_8)));
  }
}
