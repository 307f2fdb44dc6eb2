package io.streamsbeam.instance.internal.console;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.instance.internal.auth.Account;
import io.streamsbeam.instance.internal.auth.ApiLogin;
import io.streamsbeam.instance.internal.auth.Tokens;
import io.streamsbeam.instance.internal.http.Routes;
import io.streamsbeam.instance.internal.http.ServerExchange;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import org.eclipse.jetty.http.HttpCookie;
import org.eclipse.jetty.http.HttpStatus;

/** Guards the console with a cookie. It opens nothing else, so it cannot submit a job. */
final class ConsoleLogin implements Routes.Guard {
  private static final Duration LIFETIME = Duration.ofHours(12);

  private final Account account;
  private final Tokens sessions;
  private final ApiLogin apiLogin;

  ConsoleLogin(Account account, ApiLogin apiLogin, Clock clock) {
    this.account = account;
    this.apiLogin = apiLogin;
    this.sessions = new Tokens(account, "console", LIFETIME, clock);
  }

  /** Shows a stranger the login form in place of what was asked for, which keeps the URL. */
  @Override
  public boolean admits(ServerExchange exchange) throws IOException {
    if (exchange.cookie(cookieName(exchange)).filter(sessions::accepts).isPresent()
        || apiLogin.knows(exchange)) {
      return true;
    }
    askForPassword(exchange, false);
    return false;
  }

  void logIn(ServerExchange exchange) throws IOException {
    Map<String, String> form = exchange.body().form();
    String user = UserText.strip(form.getOrDefault("userName", ""));
    if (account.accepts(user, UserText.strip(form.getOrDefault("password", "")))) {
      setCookie(exchange, sessions.issue().text(), LIFETIME);
      exchange.redirect(Console.HOME);
    } else {
      askForPassword(exchange, true);
    }
  }

  void logOut(ServerExchange exchange) {
    setCookie(exchange, "", Duration.ZERO);
    exchange.redirect(Console.HOME);
  }

  private static void askForPassword(ServerExchange exchange, boolean refused) throws IOException {
    // Not Basic, for which the browser would open a dialog of its own.
    exchange.setHeader("WWW-Authenticate", "Bearer realm=\"streams-beam\"");
    ConsoleFiles.sendLogin(exchange.status(HttpStatus.UNAUTHORIZED_401), refused);
  }

  private static void setCookie(ServerExchange exchange, String value, Duration lifetime) {
    exchange.setCookie(
        HttpCookie.build(cookieName(exchange), value)
            .path(Console.ROOT)
            .maxAge(lifetime.toSeconds())
            .httpOnly(true)
            .secure(exchange.isSecure())
            .sameSite(HttpCookie.SameSite.LAX)
            .build());
  }

  /** Browsers do not tell ports apart, so two instances on one host need two names. */
  private static String cookieName(ServerExchange exchange) {
    return "streams-beam-" + exchange.localPort();
  }
}
