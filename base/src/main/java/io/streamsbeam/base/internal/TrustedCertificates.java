package io.streamsbeam.base.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.streamsbeam.sdk.StreamsException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.UnrecoverableKeyException;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import org.apache.beam.sdk.io.FileSystems;
import org.jspecify.annotations.Nullable;

/** The certificates that a user tells us to trust. */
public final class TrustedCertificates {
  private static final Pattern CERTIFICATE =
      Pattern.compile("-----BEGIN CERTIFICATE-----([^-]*+)-----END CERTIFICATE-----");

  private TrustedCertificates() {}

  /** Trusts only the certificates of a PEM file, which is local or staged. */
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

  /** Trusts only the certificates of this text. */
  public static TrustManagerFactory parse(String pem, String what) {
    try {
      List<Certificate> certificates = fromPem(pem);
      if (certificates.isEmpty()) {
        throw StreamsException.input(
            what + " holds no certificate. Give a PEM file with a BEGIN CERTIFICATE line.");
      }
      return trusting(storeOf(certificates));
    } catch (IOException | GeneralSecurityException e) {
      throw StreamsException.input(what + " holds a damaged certificate. Export it again.", e);
    }
  }

  /**
   * Trusts what the JVM trusts, and the certificates of a PEM or DER file or of a Java trust store.
   *
   * @param option names the file. With "Password" after it, it names the store's password.
   */
  public static SSLContext addedToDefaults(Path file, @Nullable String password, String option) {
    String problem;
    try (InputStream in = Files.newInputStream(file)) {
      List<Certificate> certificates = fromAnyForm(in.readNBytes(UserText.MAX_BYTES), password);
      if (!certificates.isEmpty()) {
        for (TrustManager manager : trusting(null).getTrustManagers()) {
          if (manager instanceof X509TrustManager defaults) {
            Collections.addAll(certificates, defaults.getAcceptedIssuers());
          }
        }
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, trusting(storeOf(certificates)).getTrustManagers(), null);
        return context;
      }
      problem = "holds no certificate that can be read";
    } catch (IOException | GeneralSecurityException e) {
      problem =
          e.getCause() instanceof UnrecoverableKeyException
              ? "does not open with that password"
              : "is damaged or of an unknown kind";
    }
    throw StreamsException.input(
        "%s: %s %s. Give a PEM file, or a PKCS12 or JKS store with its %sPassword."
            .formatted(option, UserText.quote(file), problem, option));
  }

  private static List<Certificate> fromAnyForm(byte[] bytes, @Nullable String password)
      throws IOException, GeneralSecurityException {
    // Without its zero bytes, PEM text that was saved as UTF-16 reads like any other.
    List<Certificate> found = fromPem(new String(bytes, ISO_8859_1).replace("\0", ""));
    if (!found.isEmpty()) {
      return found;
    }
    try {
      found.add(fromDer(bytes));
    } catch (CertificateException notOneCertificate) {
      // This type reads JKS too.
      KeyStore store = KeyStore.getInstance("PKCS12");
      store.load(new ByteArrayInputStream(bytes), password == null ? null : password.toCharArray());
      for (String alias : Collections.list(store.aliases())) {
        Optional.ofNullable(store.getCertificate(alias)).ifPresent(found::add);
      }
    }
    return found;
  }

  private static List<Certificate> fromPem(String pem) throws CertificateException {
    List<Certificate> found = new ArrayList<>();
    for (Matcher block = CERTIFICATE.matcher(pem); block.find(); ) {
      try {
        found.add(fromDer(Base64.getMimeDecoder().decode(block.group(1))));
      } catch (IllegalArgumentException notBase64) {
        throw new CertificateException(notBase64);
      }
    }
    return found;
  }

  private static Certificate fromDer(byte[] bytes) throws CertificateException {
    return CertificateFactory.getInstance("X.509")
        .generateCertificate(new ByteArrayInputStream(bytes));
  }

  private static KeyStore storeOf(List<Certificate> certificates)
      throws IOException, GeneralSecurityException {
    KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
    store.load(null, null);
    for (Certificate certificate : certificates) {
      store.setCertificateEntry("trusted-" + store.size(), certificate);
    }
    return store;
  }

  /** Without a store, trusts what the JVM does. */
  private static TrustManagerFactory trusting(@Nullable KeyStore store)
      throws GeneralSecurityException {
    TrustManagerFactory trust =
        TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    trust.init(store);
    return trust;
  }
}
