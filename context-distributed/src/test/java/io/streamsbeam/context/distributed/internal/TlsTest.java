package io.streamsbeam.context.distributed.internal;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.context.standin.Answer;
import io.streamsbeam.context.standin.FakeTiming;
import io.streamsbeam.context.standin.StandInServer;
import io.streamsbeam.http.internal.Call;
import io.streamsbeam.http.internal.Login;
import io.streamsbeam.sdk.RemoteContextOptions;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.hc.core5.ssl.SSLContexts;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TlsTest {
  private static final char[] PASSWORD = "changeit".toCharArray();

  @TempDir static Path folder;
  @AutoClose private static StandInServer server;
  private static Certificate certificate;

  private final RemoteContextOptions options =
      PipelineOptionsFactory.as(RemoteContextOptions.class);

  @BeforeAll
  static void startASelfSignedServer() throws Exception {
    Path keys = folder.resolve("keys.p12");
    List<String> keytool =
        new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/keytool"));
    keytool.addAll(List.of("-genkeypair", "-keyalg", "EC", "-alias", "key", "-dname", "CN=test"));
    keytool.addAll(List.of("-ext", "san=ip:127.0.0.1", "-storepass", "changeit"));
    keytool.addAll(List.of("-keystore", keys.toString()));
    assertThat(new ProcessBuilder(keytool).start().waitFor()).isZero();
    KeyStore store = KeyStore.getInstance(keys.toFile(), PASSWORD);
    certificate = store.getCertificate("key");
    server = new StandInServer(SSLContexts.custom().loadKeyMaterial(store, PASSWORD).build());
    server.on("GET /a", Answer.text(200, "hello"));
  }

  private String get(String url) {
    return new RestClient(new StreamsTransport(options, new FakeTiming()), Login.none(""), url)
        .text(Call.get(url + "/a"));
  }

  private static Path save(String form) throws Exception {
    Path file = folder.resolve("trusted " + form);
    String pem =
        "subject=test\n-----BEGIN CERTIFICATE-----\n"
            + Base64.getMimeEncoder().encodeToString(certificate.getEncoded())
            + "\n-----END CERTIFICATE-----\n";
    switch (form) {
      case "PEM" -> Files.writeString(file, pem);
      case "PEM in UTF-16" -> Files.writeString(file, pem.replace("-\n", "- \r\n"), UTF_16);
      case "DER" -> Files.write(file, certificate.getEncoded());
      default -> {
        KeyStore store = KeyStore.getInstance(form);
        store.load(null, null);
        store.setCertificateEntry("server", certificate);
        try (OutputStream out = Files.newOutputStream(file)) {
          store.store(out, PASSWORD);
        }
      }
    }
    return file;
  }

  @Test
  void aSelfSignedServerGetsAMessageThatSaysHowToTrustIt() {
    assertThatThrownBy(() -> get(server.url())).hasMessageContaining("give --trustStore=FILE");
  }

  @ParameterizedTest
  @ValueSource(strings = {"PEM", "PEM in UTF-16", "DER", "JKS", "PKCS12"})
  void theTrustStoreMayBeInAnyCommonForm(String form) throws Exception {
    options.setTrustStore(save(form).toString());
    options.setTrustStorePassword(form.equals("PKCS12") ? "changeit" : null);

    assertThat(get(server.url())).isEqualTo("hello");
  }

  @Test
  void aTrustedCertificateMustStillNameTheHost() throws Exception {
    options.setTrustStore(save("PEM").toString());

    assertThatThrownBy(() -> get(server.url().replace("127.0.0.1", "localhost")))
        .hasMessageStartingWith("The certificate of https://localhost");
  }

  @Test
  void aLockedOrUselessTrustStoreIsNamed() throws Exception {
    options.setTrustStore(save("PKCS12").toString());
    assertThatThrownBy(() -> get(server.url())).hasMessageContaining("--trustStorePassword");

    options.setTrustStorePassword("wrong-one");
    assertThatThrownBy(() -> get(server.url()))
        .hasMessageContaining("password")
        .hasMessageNotContaining("wrong-one");

    options.setTrustStore(Files.writeString(folder.resolve("notes.txt"), "hello").toString());
    assertThatThrownBy(() -> get(server.url())).hasMessageContaining("notes.txt");
  }
}
