package io.streamsbeam.instance.internal.console;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.instance.internal.auth.Account;
import io.streamsbeam.instance.internal.auth.ApiLogin;
import io.streamsbeam.instance.internal.auth.Logins;
import io.streamsbeam.instance.internal.http.Routes;
import io.streamsbeam.instance.internal.http.ServerExchange;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.eclipse.jetty.http.HttpCookie;
import org.eclipse.jetty.http.HttpStatus;

/** Guards the console with a cookie. It opens nothing else, so it cannot submit a job. */
final class ConsoleLogin implements Routes.Guard {
  /** The cookie outlasts the login, so that the form can say why it is back. */
  private static final Duration REMEMBERED = Duration.ofDays(7);

  private static final String LOGGED_OUT = "out";

  private final Account account;
  private final Logins logins;
  private final ApiLogin apiLogin;

  ConsoleLogin(Account account, Logins logins, ApiLogin apiLogin) {
    this.account = account;
    this.logins = logins;
    this.apiLogin = apiLogin;
  }

  /** Shows a stranger the login form in place of what was asked for, which keeps the URL. */
  @Override
  public boolean admits(ServerExchange exchange) throws IOException {
    Optional<String> key = exchange.cookie(cookieName(exchange));
    if (key.filter(logins::accepts).isPresent() || apiLogin.knows(exchange)) {
      return true;
    }
    askForPassword(exchange, key.map(this::whyEnded).orElse(""));
    return false;
  }

  private String whyEnded(String key) {
    if (key.equals(LOGGED_OUT)) {
      return "You have logged out.";
    }
    return logins.hasExpired(key)
        ? "Your login has ended, since it lasts " + Logins.LIFETIME.toHours() + " hours."
        : "Your login has ended: it was logged out, or the password has changed.";
  }

  void logIn(ServerExchange exchange) throws IOException {
    Map<String, String> form = exchange.body().form();
    String user = UserText.strip(form.getOrDefault("userName", ""));
    if (account.accepts(user, UserText.strip(form.getOrDefault("password", "")))) {
      setCookie(exchange, logins.begin());
      exchange.redirect(Console.HOME);
    } else {
      askForPassword(exchange, "The user name or the password is wrong.");
    }
  }

  void logOut(ServerExchange exchange) throws IOException {
    logins.end(exchange.cookie(cookieName(exchange)).orElse(""));
    setCookie(exchange, LOGGED_OUT);
    exchange.redirect(Console.HOME);
  }

  private static void askForPassword(ServerExchange exchange, String reason) throws IOException {
    // Not Basic, for which the browser would open a dialog of its own.
    exchange.setHeader("WWW-Authenticate", "Bearer realm=\"streams-beam\"");
    ConsoleFiles.sendLogin(exchange.status(HttpStatus.UNAUTHORIZED_401), reason);
  }

  private static void setCookie(ServerExchange exchange, String value) {
    exchange.setCookie(
        HttpCookie.build(cookieName(exchange), value)
            .path(Console.ROOT)
            .maxAge(REMEMBERED.toSeconds())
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
