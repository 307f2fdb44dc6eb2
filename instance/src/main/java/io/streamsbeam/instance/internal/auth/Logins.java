package io.streamsbeam.instance.internal.auth;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The console's logins. Unlike a token, each can be ended early, so each is an empty file. Its name
 * is the key's signature: the folder gives no key away, and a new password ends them all.
 */
public final class Logins {
  public static final Duration LIFETIME = Duration.ofHours(12);

  /** The second in which it expires, and random text. */
  private static final Pattern KEY = Pattern.compile("([0-9]{1,12})\\.[0-9a-f-]+");

  private final Account account;
  private final Path folder;
  private final Clock clock;

  public Logins(Account account, Path folder, Clock clock) {
    this.account = account;
    this.folder = folder;
    this.clock = clock;
  }

  /** Returns the key of a new login. */
  public String begin() throws IOException {
    try (Stream<Path> files = Files.list(Files.createDirectories(folder))) {
      for (Path file : files.filter(one -> hasExpired(one.getFileName().toString())).toList()) {
        Files.deleteIfExists(file);
      }
    }
    String key = clock.instant().plus(LIFETIME).getEpochSecond() + "." + UUID.randomUUID();
    Files.createFile(fileOf(key).orElseThrow());
    return key;
  }

  public boolean accepts(String key) {
    return !hasExpired(key) && fileOf(key).filter(Files::exists).isPresent();
  }

  public boolean hasExpired(String key) {
    return expiry(key).filter(second -> second <= clock.instant().getEpochSecond()).isPresent();
  }

  public void end(String key) throws IOException {
    Optional<Path> file = fileOf(key);
    if (file.isPresent()) {
      Files.deleteIfExists(file.get());
    }
  }

  private Optional<Path> fileOf(String key) {
    return expiry(key).map(second -> folder.resolve(second + "." + account.sign("console " + key)));
  }

  private static Optional<Long> expiry(String key) {
    Matcher form = KEY.matcher(key);
    return form.matches() ? Optional.of(Long.valueOf(form.group(1))) : Optional.empty();
  }
}
