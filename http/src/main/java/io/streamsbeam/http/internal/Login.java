package io.streamsbeam.http.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.base.internal.Redactor;
import java.util.Base64;
import java.util.Optional;

/** Where the header with the credentials comes from. */
public interface Login {
  Optional<String> header();

  default String headerName() {
    return "Authorization";
  }

  /** What the user can do when the server does not accept this login. */
  String advice();

  /** Forgets a header, if this status casts doubt on it. True if the next one may fare better. */
  default boolean forget(String refusedHeader, int status) {
    return false;
  }

  static Login none(String advice) {
    return fixed(Optional.empty(), advice);
  }

  static Login basic(String user, String password, String advice) {
    String encoded = Base64.getEncoder().encodeToString((user + ":" + password).getBytes(UTF_8));
    Redactor.add(password);
    Redactor.add(encoded);
    return fixed(Optional.of("Basic " + encoded), advice);
  }

  private static Login fixed(Optional<String> header, String advice) {
    return new Login() {
      @Override
      public Optional<String> header() {
        return header;
      }

      @Override
      public String advice() {
        return advice;
      }
    };
  }
}
