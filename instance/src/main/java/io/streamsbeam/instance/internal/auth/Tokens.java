package io.streamsbeam.instance.internal.auth;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Signed tokens of one kind. A token is its expiry time and a signature, so none is stored. */
public final class Tokens {
  private static final Pattern FORM = Pattern.compile("([0-9]{1,12})\\.[0-9a-f]+");

  /** A token, and when it stops working. */
  public record Token(String text, Instant expiry) {}

  private final Account account;
  private final String purpose;
  private final Duration lifetime;
  private final Clock clock;

  /** Tokens for one purpose are worthless for another. */
  public Tokens(Account account, String purpose, Duration lifetime, Clock clock) {
    this.account = account;
    this.purpose = purpose;
    this.lifetime = lifetime;
    this.clock = clock;
  }

  public Token issue() {
    Instant expiry = clock.instant().plus(lifetime);
    return new Token(text(expiry.getEpochSecond()), expiry);
  }

  public boolean accepts(String token) {
    Matcher form = FORM.matcher(token);
    if (!form.matches()) {
      return false;
    }
    long expiry = Long.parseLong(form.group(1));
    return Account.same(text(expiry), token) && clock.instant().getEpochSecond() < expiry;
  }

  private String text(long expiry) {
    return expiry + "." + account.sign(purpose + " " + expiry);
  }
}
