package io.streamsbeam.instance.internal.http;

import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.UserText;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Locale;
import java.util.concurrent.CompletionException;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.MultiPart;
import org.eclipse.jetty.http.MultiPartConfig;
import org.eclipse.jetty.http.MultiPartFormData;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.util.Attributes;

/** A {@code multipart/form-data} body that has been read. */
public final class MultipartForm implements AutoCloseable {
  private static final int MAX_PARTS = 8;

  private final MultiPartFormData.Parts parts;

  private MultipartForm(MultiPartFormData.Parts parts) {
    this.parts = parts;
  }

  static MultipartForm read(Request request, Path folder, long limit) throws IOException {
    String type = request.getHeaders().get(HttpHeader.CONTENT_TYPE);
    if (type == null || !type.toLowerCase(Locale.ROOT).startsWith("multipart/form-data")) {
      throw Refusal.badRequest("Send this request as multipart/form-data.");
    }
    MultiPartConfig config =
        new MultiPartConfig.Builder()
            .location(folder)
            .maxParts(MAX_PARTS)
            .maxSize(limit)
            .maxPartSize(-1)
            .maxMemoryPartSize(64 << 10)
            .useFilesForPartsWithoutFileName(true)
            .build();
    try {
      // Not the request's attributes: Jetty would throw a failure kept there once more at its end.
      var cache = new Attributes.Mapped();
      return new MultipartForm(MultiPartFormData.getParts(keptOpen(request), cache, type, config));
    } catch (CompletionException | IllegalStateException e) {
      RequestBody.refusePast(limit, Request.getContentBytesRead(request));
      if (e.getCause() instanceof IOException cause && !(cause instanceof EOFException)) {
        throw cause;
      }
      throw Refusal.badRequest(
          "The multipart form is malformed, cut short, or has over " + MAX_PARTS + " parts.");
    }
  }

  /** The parser fails a body that it refuses, whose rest could then not be discarded. */
  private static Content.Source keptOpen(Request request) {
    return new Request.Wrapper(request) {
      @Override
      public void fail(Throwable failure) {}
    };
  }

  /** Moves the part of this name to the file. */
  public void save(String name, Path file) throws IOException {
    MultiPart.Part part = parts.getFirst(name);
    if (part == null) {
      throw Refusal.badRequest("The form lacks the part " + name + ".");
    }
    part.writeTo(file);
  }

  /** Moves the form's one part, whatever its name, to the file. */
  public void saveOnlyPart(Path file) throws IOException {
    if (parts.size() != 1) {
      throw Refusal.badRequest("The form has " + parts.size() + " parts. Send exactly one.");
    }
    parts.get(0).writeTo(file);
  }

  /** The JSON object in the part of this name; an empty one if there is no such part. */
  public JsonObject json(String name) throws IOException {
    MultiPart.Part part = parts.getFirst(name);
    if (part == null) {
      return new JsonObject();
    }
    try (InputStream in = Content.Source.asInputStream(part.createContentSource())) {
      return RequestBody.json(in.readNBytes(UserText.MAX_BYTES + 1), "The part " + name);
    }
  }

  @Override
  public void close() {
    parts.close();
  }
}
