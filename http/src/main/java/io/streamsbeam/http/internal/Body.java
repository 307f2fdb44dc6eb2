package io.streamsbeam.http.internal;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.hc.client5.http.entity.UrlEncodedFormEntity;
import org.apache.hc.client5.http.entity.mime.ByteArrayBody;
import org.apache.hc.client5.http.entity.mime.ContentBody;
import org.apache.hc.client5.http.entity.mime.MultipartEntityBuilder;
import org.apache.hc.client5.http.entity.mime.PathBody;
import org.apache.hc.client5.http.entity.mime.StringBody;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.io.entity.EntityTemplate;
import org.apache.hc.core5.http.io.entity.PathEntity;
import org.apache.hc.core5.http.io.entity.StringEntity;
import org.apache.hc.core5.http.message.BasicNameValuePair;

/** What a request carries. It can be sent again, and a file is never held in memory. */
public final class Body {
  /** One part of a multipart form. */
  public static final class Part {
    private final String name;
    private final ContentBody content;

    private Part(String name, ContentBody content) {
      this.name = name;
      this.content = content;
    }

    public static Part json(String name, String json) {
      return new Part(name, new StringBody(json, ContentType.APPLICATION_JSON));
    }

    public static Part bytes(String name, byte[] bytes) {
      return new Part(name, new ByteArrayBody(bytes, ContentType.APPLICATION_OCTET_STREAM, name));
    }

    public static Part file(String name, Path file, String type, String fileName) {
      return new Part(name, new PathBody(file, ContentType.create(type), fileName));
    }
  }

  public interface Writer {
    void writeTo(OutputStream out) throws IOException;
  }

  private final HttpEntity entity;

  private Body(HttpEntity entity) {
    this.entity = entity;
  }

  public static Body json(String json) {
    return new Body(new StringEntity(json, ContentType.APPLICATION_JSON));
  }

  public static Body form(Map<String, String> fields) {
    List<BasicNameValuePair> pairs =
        fields.entrySet().stream()
            .map(field -> new BasicNameValuePair(field.getKey(), field.getValue()))
            .toList();
    return new Body(new UrlEncodedFormEntity(pairs));
  }

  public static Body file(Path file, String type) {
    return new Body(new PathEntity(file, ContentType.create(type)));
  }

  /** The writer must write the same bytes every time. */
  public static Body written(long length, Writer writer) {
    return new Body(new EntityTemplate(length, null, null, writer::writeTo));
  }

  public static Body parts(Part... parts) {
    MultipartEntityBuilder form = MultipartEntityBuilder.create();
    for (Part part : parts) {
      form.addPart(part.name, part.content);
    }
    return new Body(form.build());
  }

  HttpEntity entity() {
    return entity;
  }
}
