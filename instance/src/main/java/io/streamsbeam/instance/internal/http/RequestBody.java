package io.streamsbeam.instance.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.UserJson;
import io.streamsbeam.base.internal.UserText;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.util.UrlEncoded;

/** A request's body. Every way to read it has a limit, and uploads go straight to disk. */
public final class RequestBody {
  private static final int MAX_FORM_BYTES = 8 << 10;

  private final Request request;

  RequestBody(Request request) {
    this.request = request;
  }

  /** The JSON object; an empty one when there is no body. */
  public JsonObject json() throws IOException {
    return json(read(UserText.MAX_BYTES), "The request");
  }

  static JsonObject json(byte[] bytes, String what) {
    String text = UserText.decode(bytes, what);
    return text.isBlank() ? new JsonObject() : UserJson.parse(text, what);
  }

  /** The fields of a URL-encoded form. */
  public Map<String, String> form() throws IOException {
    Map<String, String> fields = new HashMap<>();
    String text = new String(read(MAX_FORM_BYTES), UTF_8);
    try {
      UrlEncoded.decodeTo(text, fields::put, UTF_8);
    } catch (IllegalArgumentException | IllegalStateException e) {
      throw Refusal.badRequest("The form is not URL-encoded UTF-8.");
    }
    return fields;
  }

  public void saveTo(Path file, long limit) throws IOException {
    try (OutputStream out = Files.newOutputStream(file)) {
      copy(out, limit);
    }
  }

  /** The parts of a multipart form. Large ones wait in the folder until the form is closed. */
  public MultipartForm parts(Path folder, long limit) throws IOException {
    refusePast(limit, request.getLength());
    return MultipartForm.read(request, folder, limit);
  }

  private byte[] read(int limit) throws IOException {
    var bytes = new ByteArrayOutputStream();
    copy(bytes, limit);
    return bytes.toByteArray();
  }

  private void copy(OutputStream out, long limit) throws IOException {
    refusePast(limit, request.getLength());
    // Left open: closing it early would fail the request before the refusal is written.
    InputStream in = Content.Source.asInputStream(request);
    byte[] buffer = new byte[64 << 10];
    long total = 0;
    for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
      total += count;
      refusePast(limit, total);
      out.write(buffer, 0, count);
    }
  }

  static void refusePast(long limit, long size) {
    if (size > limit) {
      String most = limit < 1 << 20 ? (limit >> 10) + " KB" : (limit >> 20) + " MB";
      throw new Refusal(
          HttpStatus.PAYLOAD_TOO_LARGE_413,
          "The request is larger than the " + most + " that this instance takes there.");
    }
  }
}
