package io.streamsbeam.http.internal;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;
import java.util.Optional;
import org.apache.hc.core5.net.URIAuthority;

/** Scheme, host and port: the unit that is trusted with credentials. */
public record Origin(boolean secure, String host, int port) {
  private static final int HIGHEST_PORT = 65_535;

  /** Empty unless the URL is an absolute HTTP or HTTPS URL without a user or password. */
  public static Optional<Origin> of(String url) {
    try {
      URI uri = new URI(url);
      boolean secure = "https".equalsIgnoreCase(uri.getScheme());
      // Not URI.getHost, which gives nothing for a name with an underscore, as containers have.
      URIAuthority authority = URIAuthority.create(uri.getRawAuthority());
      if (!(secure || "http".equalsIgnoreCase(uri.getScheme()))
          || authority == null
          || authority.getUserInfo() != null
          || authority.getHostName().isEmpty()
          || authority.getPort() > HIGHEST_PORT) {
        return Optional.empty();
      }
      int port = authority.getPort() >= 0 ? authority.getPort() : secure ? 443 : 80;
      return Optional.of(
          new Origin(secure, authority.getHostName().toLowerCase(Locale.ROOT), port));
    } catch (URISyntaxException | IllegalArgumentException malformed) {
      return Optional.empty();
    }
  }

  /** Checks a URL that the user wrote, and returns it without spaces or a closing slash. */
  public static String userUrl(String text, String what) {
    String url = UserText.strip(text).replaceFirst("/+$", "");
    if (of(url).isPresent()) {
      return url;
    }
    if (url.contains("@")) {
      throw StreamsException.input(
          what + " must not hold a user or password. Give them apart from the URL.");
    }
    throw StreamsException.input(
        "%s is not a URL: %s. Write it as https://host:port/path."
            .formatted(what, UserText.quote(url)));
  }

  @Override
  public String toString() {
    String name = host.contains(":") ? "[" + host + "]" : host;
    return (secure ? "https://" : "http://") + name + ":" + port;
  }
}
