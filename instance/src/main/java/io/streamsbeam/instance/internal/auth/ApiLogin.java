package io.streamsbeam.instance.internal.auth;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.instance.internal.auth.Tokens.Token;
import io.streamsbeam.instance.internal.http.Fields;
import io.streamsbeam.instance.internal.http.Refusal;
import io.streamsbeam.instance.internal.http.Router;
import io.streamsbeam.instance.internal.http.Routes;
import io.streamsbeam.instance.internal.http.ServerExchange;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.Base64;
import java.util.Optional;
import org.eclipse.jetty.http.HttpStatus;

/** Guards the APIs. Each takes the password (Basic) or a token (Bearer) from either login. */
public final class ApiLogin implements Routes.Guard {
  /** Takes an API key, as IBM's IAM does. */
  public static final String IAM_PATH = "/oidc/token";

  /** Takes the password, as Streams does. */
  public static final String ACCESS_TOKENS_PATH = "/streams/rest/accesstokens";

  private static final String API_KEY_GRANT = "urn:ibm:params:oauth:grant-type:apikey";
  private static final Duration LIFETIME = Duration.ofHours(1);

  private final Account account;
  private final Tokens tokens;

  public ApiLogin(Account account, Clock clock) {
    this.account = account;
    this.tokens = new Tokens(account, "api", LIFETIME, clock);
  }

  public void register(Router router) {
    router.routes(anyone -> true).post(IAM_PATH, this::exchangeApiKey);
    // Not for a token, which could then renew itself for ever.
    router
        .routes(exchange -> require(hasPassword(exchange), exchange))
        .post(ACCESS_TOKENS_PATH, this::issueAccessToken);
  }

  @Override
  public boolean admits(ServerExchange exchange) {
    return require(knows(exchange), exchange);
  }

  /** Whether the request carries the password or a token. */
  public boolean knows(ServerExchange exchange) {
    return hasPassword(exchange)
        || credential(exchange, "Bearer").filter(tokens::accepts).isPresent();
  }

  private static boolean require(boolean known, ServerExchange exchange) {
    if (!known) {
      exchange.setHeader("WWW-Authenticate", "Basic realm=\"streams-beam\", charset=\"UTF-8\"");
      throw new Refusal(
          HttpStatus.UNAUTHORIZED_401, "The credentials are missing, wrong or expired.");
    }
    return true;
  }

  private boolean hasPassword(ServerExchange exchange) {
    try {
      return credential(exchange, "Basic")
          .map(encoded -> new String(Base64.getDecoder().decode(encoded), UTF_8).split(":", 2))
          .filter(pair -> pair.length == 2 && account.accepts(pair[0], pair[1]))
          .isPresent();
    } catch (IllegalArgumentException notBase64) {
      return false;
    }
  }

  private static Optional<String> credential(ServerExchange exchange, String scheme) {
    return Optional.ofNullable(exchange.header("Authorization"))
        .map(header -> header.split(" +", 2))
        .filter(words -> words.length == 2 && words[0].equalsIgnoreCase(scheme))
        .map(words -> words[1]);
  }

  private void issueAccessToken(ServerExchange exchange) throws IOException {
    exchange.body().json();
    Token token = tokens.issue();
    exchange.json(
        Fields.of("accessToken", token.text())
            .and("expireTime", token.expiry().getEpochSecond())
            .json());
  }

  private void exchangeApiKey(ServerExchange exchange) throws IOException {
    // IAM documents a form. IBM's own clients put the same fields in the URL.
    var form = exchange.body().form();
    String key = form.getOrDefault("apikey", exchange.query("apikey"));
    if (!API_KEY_GRANT.equals(form.getOrDefault("grant_type", exchange.query("grant_type")))) {
      throw Refusal.badRequest("grant_type must be " + API_KEY_GRANT + ".");
    }
    if (key == null || !Account.same(account.apiKey(), key)) {
      throw new Refusal(HttpStatus.UNAUTHORIZED_401, "The API key is missing or wrong.");
    }
    Token token = tokens.issue();
    exchange.json(
        Fields.of("access_token", token.text())
            .and("token_type", "Bearer")
            .and("expires_in", LIFETIME.toSeconds())
            .and("expiration", token.expiry().getEpochSecond())
            .json());
  }
}
