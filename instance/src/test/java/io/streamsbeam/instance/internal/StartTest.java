package io.streamsbeam.instance.internal;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.instance.internal.InstanceSettings.Listener;
import io.streamsbeam.instance.internal.InstanceSettings.Tls;
import io.streamsbeam.instance.internal.auth.Account;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.util.Base64;
import java.util.Map;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StartTest {
  @TempDir Path home;

  @Test
  void theFirstStartMakesAPasswordThatOnlyItsOwnerReadsAndLaterStartsKeepIt() throws Exception {
    Path file = home.resolve("password");
    Path key = home.resolve("key");

    Account first = Account.open(file, key);

    assertOwnerOnly(file);
    assertThat(Account.open(file, key).apiKey()).isEqualTo(first.apiKey());
    Files.delete(file);
    Account renewed = Account.open(file, key);
    assertThat(renewed.password()).hasSize(32).isNotEqualTo(first.password());
    assertThat(renewed.apiKey()).isNotEqualTo(first.apiKey());
  }

  private static void assertOwnerOnly(Path file) throws IOException {
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
  }

  @Test
  void aPasswordOfTheUsersOwnWorksHoweverItWasSaved() throws Exception {
    Path file = Files.createDirectories(home.resolve("instance")).resolve("password");
    Files.writeString(file, "sésame: ouvre\r\n", UTF_16);

    try (var instance = new TestInstance(home)) {
      String login = TestInstance.basic("streamsadmin", "sésame: ouvre");
      assertThat(instance.bare("GET", "/v1/status", "", "Authorization", login).status())
          .isEqualTo(200);
    }
  }

  @Test
  void aSecondInstanceAndATakenPortAreRefused() throws Exception {
    try (var first = new TestInstance(home)) {
      assertThat(first.folder.running()).contains(first.record());
      assertOwnerOnly(first.folder.vcapServices());
      var samePort = new Listener("127.0.0.1", URI.create(first.record().url()).getPort(), 0, null);

      assertThatThrownBy(() -> new TestInstance(home))
          .hasMessageContaining("already running at " + first.record().url());
      assertThatThrownBy(() -> new TestInstance(home.resolve("other"), samePort))
          .hasMessageContaining("--port");
    }
    assertThat(new InstanceFolder(Map.of("STREAMS_BEAM_HOME", home.toString())).running())
        .isEmpty();
  }

  @Test
  void anAddressOpenToOtherMachinesNeedsTls() {
    assertThatThrownBy(() -> new Listener("0.0.0.0", 0, 0, null).resolve())
        .isInstanceOf(StreamsException.class)
        .hasMessageContaining("needs TLS");
  }

  @Test
  void withTlsItServesUnderItsCertificateAndRefusesAForeignKey() throws Exception {
    KeyStore.PrivateKeyEntry own = TestKeys.selfSigned(home, "CN=test", "ip:127.0.0.1");
    Path certificate = pem("cert.pem", "CERTIFICATE", own.getCertificate().getEncoded());
    Path key = pem("key.pem", "PRIVATE KEY", own.getPrivateKey().getEncoded());
    byte[] foreign = KeyPairGenerator.getInstance("EC").generateKeyPair().getPrivate().getEncoded();

    try (var instance =
        new TestInstance(home, new Listener("127.0.0.1", 0, 0, new Tls(certificate, key)))) {
      assertThat(instance.record().trustStore()).isEqualTo(certificate.toString());
      assertThat(instance.record().topicBroker()).startsWith("mqtts://127.0.0.1:");
      HttpRequest request =
          HttpRequest.newBuilder(URI.create(instance.record().restUrl() + "/resources"))
              .header("Authorization", TestInstance.basic("streamsadmin", instance.password()))
              .build();
      assertThat(trusting(own).send(request, HttpResponse.BodyHandlers.ofString()).body())
          .contains("https://127.0.0.1:");
    }
    assertThatThrownBy(new Tls(certificate, pem("other.pem", "PRIVATE KEY", foreign))::read)
        .hasMessageContaining("is not the key");
    assertThatThrownBy(new Tls(certificate, pem("old.pem", "EC PRIVATE KEY", foreign))::read)
        .hasMessageContaining("openssl pkey");
    assertThatThrownBy(new Tls(key, key)::read).hasMessageContaining("holds no certificate");
  }

  /** As Windows saves it: with a byte-order mark and CRLF. */
  private Path pem(String name, String label, byte[] content) throws IOException {
    String text =
        "\uFEFF-----BEGIN %1$s-----\r\n%2$s\r\n-----END %1$s-----\r\n"
            .formatted(label, Base64.getMimeEncoder().encodeToString(content));
    return Files.writeString(home.resolve(name), text);
  }

  private static HttpClient trusting(KeyStore.PrivateKeyEntry server) throws Exception {
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(null, null);
    store.setCertificateEntry("server", server.getCertificate());
    var trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(store);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(null, trust.getTrustManagers(), null);
    return HttpClient.newBuilder().sslContext(context).build();
  }
}
