package io.streamsbeam.instance.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.List;

/** Keys and certificates from the JDK's keytool. */
public final class TestKeys {
  private TestKeys() {}

  /** The host is written as keytool wants it, such as {@code ip:127.0.0.1}. */
  public static KeyStore.PrivateKeyEntry selfSigned(Path folder, String subject, String host)
      throws Exception {
    Path file = folder.resolve("key.p12");
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    command.addAll(
        List.of("-genkeypair", "-keyalg", "EC", "-dname", subject, "-ext", "san=" + host));
    command.addAll(List.of("-alias", "key", "-storepass", "secret", "-keystore", file.toString()));
    assertThat(new ProcessBuilder(command).start().waitFor()).isZero();
    char[] password = "secret".toCharArray();
    return (KeyStore.PrivateKeyEntry)
        KeyStore.getInstance(file.toFile(), password)
            .getEntry("key", new KeyStore.PasswordProtection(password));
  }
}
