package io.streamsbeam.instance.internal.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.instance.internal.http.Refusal;
import io.streamsbeam.instance.internal.http.ServerExchange;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The console's pages, scripts and styles, from the class path. */
final class ConsoleFiles {
  private static final String PLOT_JAR = "/META-INF/maven/org.webjars.npm/uplot/pom.properties";
  private static final Pattern NAME = Pattern.compile("[a-zA-Z-]+(?:\\.esm|\\.min)?\\.(js|css)");

  /** The browser loads nothing from other hosts, and runs no script that is not a file of ours. */
  private static final String POLICY =
      "default-src 'none'; script-src 'self'; connect-src 'self'; img-src data:;"
          + " frame-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'; style-src ";

  private ConsoleFiles() {}

  static void sendPage(ServerExchange exchange) throws IOException {
    sendHtml(exchange, read("page/index.html"), "'self'");
  }

  /**
   * Its style is inline, since nothing but its script may be loaded before the login.
   *
   * @param reason our own words, which are not escaped
   */
  static void sendLogin(ServerExchange exchange, String reason) throws IOException {
    String page = new String(read("page/login.html"), UTF_8).replace("<!--reason-->", reason);
    sendHtml(exchange, page.getBytes(UTF_8), "'unsafe-inline'");
  }

  private static void sendHtml(ServerExchange exchange, byte[] page, String styles)
      throws IOException {
    exchange.setHeader("Content-Security-Policy", POLICY + styles);
    exchange.bytes("text/html;charset=utf-8", page);
  }

  static void sendFile(String name, ServerExchange exchange) throws IOException {
    Matcher form = NAME.matcher(name);
    if (!form.matches()) {
      throw missing();
    }
    byte[] content = read((name.startsWith("uPlot.") ? plotFolder() : "page/") + name);
    String type = form.group(1).equals("js") ? "text/javascript" : "text/css";
    exchange.bytes(type + ";charset=utf-8", content);
  }

  private static String plotFolder() throws IOException {
    var webJar = new Properties();
    webJar.load(new ByteArrayInputStream(read(PLOT_JAR)));
    return "/META-INF/resources/webjars/uplot/" + webJar.getProperty("version") + "/dist/";
  }

  private static byte[] read(String resource) throws IOException {
    try (InputStream in = ConsoleFiles.class.getResourceAsStream(resource)) {
      if (in == null) {
        throw missing();
      }
      return in.readAllBytes();
    }
  }

  private static Refusal missing() {
    return Refusal.notFound("The console has no such file.");
  }
}
