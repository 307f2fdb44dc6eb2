package io.streamsbeam.context.standin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import com.sun.net.httpserver.Headers;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a stand-in server received. {@code line} is the method, the path and the query. */
public record Request(String line, Headers headers, byte[] body) {
  public String header(String name) {
    return headers.getFirst(name);
  }

  public String text() {
    return new String(body, UTF_8);
  }

  public JsonElement json() {
    return JsonParser.parseString(text());
  }

  /** The parts of a multipart form by name, each with its Content-Type. */
  public Map<String, Request> parts() {
    String boundary = header("Content-Type").replaceFirst(".*boundary=\"?([^;\"]+).*", "$1");
    Matcher part =
        Pattern.compile(
                "(?s) name=\"([^\"]+)\".*?Content-Type: ([^;\r]+).*?\r\n\r\n(.*?)\r\n--"
                    + Pattern.quote(boundary))
            .matcher(new String(body, ISO_8859_1));
    Map<String, Request> parts = new LinkedHashMap<>();
    while (part.find()) {
      Headers type = new Headers();
      type.set("Content-Type", part.group(2));
      parts.put(part.group(1), new Request(line, type, part.group(3).getBytes(ISO_8859_1)));
    }
    return parts;
  }
}
