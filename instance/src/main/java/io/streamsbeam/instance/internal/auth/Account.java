package io.streamsbeam.instance.internal.auth;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.base.internal.AtomicFile;
import io.streamsbeam.base.internal.UserText;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.HexFormat;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * The instance's one account. The API key and every token derive from the password and a random
 * key, so they outlive a restart, and a new password revokes them all.
 */
public final class Account {
  public static final String USER_NAME = "streamsadmin";

  private static final String MAC = "HmacSHA256";

  private final String password;
  private final SecretKeySpec signingKey;

  private Account(String password, String key) {
    this.password = password;
    this.signingKey = new SecretKeySpec((key + password).getBytes(UTF_8), MAC);
  }

  /** Reads the two files, and first fills those that are missing with random text. */
  public static Account open(Path passwordFile, Path keyFile) throws IOException {
    return new Account(
        readOrCreate(passwordFile, "the password file"), readOrCreate(keyFile, "the key file"));
  }

  private static String readOrCreate(Path file, String what) throws IOException {
    if (!Files.exists(file)) {
      byte[] random = new byte[16];
      new SecureRandom().nextBytes(random);
      AtomicFile.writeOwnerOnly(file, HexFormat.of().formatHex(random) + "\n");
    }
    return UserText.firstLine(file, what);
  }

  public String password() {
    return password;
  }

  public String apiKey() {
    return sign("api key");
  }

  public boolean accepts(String userName, String password) {
    return same(this.password, password) && userName.equals(USER_NAME);
  }

  String sign(String text) {
    try {
      Mac mac = Mac.getInstance(MAC);
      mac.init(signingKey);
      return HexFormat.of().formatHex(mac.doFinal(text.getBytes(UTF_8)));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("Every Java has " + MAC, e);
    }
  }

  /** Takes the same time wherever the two differ. */
  static boolean same(String secret, String given) {
    return MessageDigest.isEqual(given.getBytes(UTF_8), secret.getBytes(UTF_8));
  }
}
