package io.streamsbeam.sdk.internal.tls;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.internal.input.UserPaths;
import io.streamsbeam.sdk.internal.input.UserText;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.TrustManagerFactory;
import org.apache.beam.sdk.io.FileSystems;

/** The certificates of a PEM file, as the only ones that a running job trusts for one server. */
public final class TrustedCertificates {
  private static final Pattern CERTIFICATE =
      Pattern.compile("-----BEGIN CERTIFICATE-----([^-]*+)-----END CERTIFICATE-----");

  private TrustedCertificates() {}

  /** Reads a local or staged file. */
  public static TrustManagerFactory read(String file, String option) {
    String what = option + " " + UserText.quote(file);
    if (!file.startsWith("streams://")) {
      return parse(UserText.read(UserPaths.existingFile(file, option), option), what);
    }
    try (InputStream in =
        Channels.newInputStream(FileSystems.open(FileSystems.matchNewResource(file, false)))) {
      return parse(UserText.decode(in.readNBytes(UserText.MAX_BYTES + 1), what), what);
    } catch (IOException e) {
      throw StreamsException.input("Cannot read " + what + ". Add it to --filesToStage.", e);
    }
  }

  public static TrustManagerFactory parse(String pem, String what) {
    try {
      KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
      store.load(null, null);
      CertificateFactory x509 = CertificateFactory.getInstance("X.509");
      for (Matcher found = CERTIFICATE.matcher(pem); found.find(); ) {
        String clean =
            "-----BEGIN CERTIFICATE-----\n%s\n-----END CERTIFICATE-----\n"
                .replace("%s", found.group(1).replaceAll("[\\s\\h]", ""));
        store.setCertificateEntry(
            "trusted-" + store.size(),
            x509.generateCertificate(new ByteArrayInputStream(clean.getBytes(UTF_8))));
      }
      if (store.size() == 0) {
        throw StreamsException.input(
            what + " holds no certificate. Give a PEM file with a BEGIN CERTIFICATE line.");
      }
      TrustManagerFactory trust =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      trust.init(store);
      return trust;
    } catch (IOException | GeneralSecurityException e) {
      throw StreamsException.input(what + " holds a damaged certificate. Export it again.", e);
    }
  }
}
