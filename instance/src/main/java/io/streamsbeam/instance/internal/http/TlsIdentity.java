package io.streamsbeam.instance.internal.http;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import java.io.ByteArrayInputStream;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** The server's certificate chain and key, read from PEM files. */
public final class TlsIdentity {
  private static final Integer DNS_NAME = 2;
  private static final Integer IP_ADDRESS = 7;

  private final List<X509Certificate> chain;
  private final PrivateKey key;

  private TlsIdentity(List<X509Certificate> chain, PrivateKey key) {
    this.chain = chain;
    this.key = key;
  }

  /** The two may be the same file. */
  public static TlsIdentity read(Path certificateFile, Path keyFile) {
    List<X509Certificate> chain = readChain(certificateFile);
    String source = "--tls-key " + UserText.quote(keyFile);
    List<byte[]> keys = blocks(UserText.read(keyFile, "--tls-key"), "PRIVATE KEY", source);
    if (keys.isEmpty()) {
      throw StreamsException.input(
          source
              + " holds no unencrypted PKCS #8 key (BEGIN PRIVATE KEY).\n"
              + "Convert the key with: openssl pkey -in OLD.pem -out NEW.pem");
    }
    return keyOf(chain.get(0).getPublicKey(), keys.get(0))
        .map(key -> new TlsIdentity(chain, key))
        .orElseThrow(
            () ->
                StreamsException.input(
                    "%s is not the key of the first certificate in %s. Give a matching pair."
                        .formatted(source, UserText.quote(certificateFile))));
  }

  private static List<X509Certificate> readChain(Path file) {
    String source = "--tls-certificate " + UserText.quote(file);
    List<X509Certificate> chain = new ArrayList<>();
    for (byte[] block : blocks(UserText.read(file, "--tls-certificate"), "CERTIFICATE", source)) {
      try {
        CertificateFactory factory = CertificateFactory.getInstance("X.509");
        chain.add((X509Certificate) factory.generateCertificate(new ByteArrayInputStream(block)));
      } catch (CertificateException e) {
        throw StreamsException.input(source + " holds a damaged certificate.", e);
      }
    }
    if (chain.isEmpty()) {
      throw StreamsException.input(
          source + " holds no certificate. Give a PEM file (BEGIN CERTIFICATE).");
    }
    return chain;
  }

  private static List<byte[]> blocks(String pem, String label, String source) {
    Pattern block = Pattern.compile("-----BEGIN %1$s-----([^-]*)-----END %1$s".formatted(label));
    try {
      return block
          .matcher(pem)
          .results()
          .map(m -> Base64.getMimeDecoder().decode(m.group(1)))
          .toList();
    } catch (IllegalArgumentException e) {
      throw StreamsException.input(source + " is damaged: it is not valid PEM.");
    }
  }

  /** Java would accept a foreign key here and then fail every handshake, so try a signature. */
  private static Optional<PrivateKey> keyOf(PublicKey publicKey, byte[] encoded) {
    String algorithm = publicKey.getAlgorithm();
    byte[] probe = "probe".getBytes(US_ASCII);
    try {
      PrivateKey key =
          KeyFactory.getInstance(algorithm).generatePrivate(new PKCS8EncodedKeySpec(encoded));
      Signature signature =
          Signature.getInstance(
              switch (algorithm) {
                case "RSA" -> "SHA256withRSA";
                case "EC" -> "SHA256withECDSA";
                default -> algorithm;
              });
      signature.initSign(key);
      signature.update(probe);
      byte[] signed = signature.sign();
      signature.initVerify(publicKey);
      signature.update(probe);
      return signature.verify(signed) ? Optional.of(key) : Optional.empty();
    } catch (GeneralSecurityException notThatKey) {
      return Optional.empty();
    }
  }

  public KeyStore.PrivateKeyEntry entry() {
    return new KeyStore.PrivateKeyEntry(key, chain.toArray(X509Certificate[]::new));
  }

  /** Whether clients must be told to trust the certificate. */
  public boolean isSelfSigned() {
    X509Certificate own = chain.get(0);
    return own.getIssuerX500Principal().equals(own.getSubjectX500Principal());
  }

  /** The first host that the certificate names outright. */
  public Optional<String> firstHost() {
    try {
      Collection<List<?>> names = chain.get(0).getSubjectAlternativeNames();
      return Optional.ofNullable(names).stream()
          .flatMap(Collection::stream)
          .filter(name -> DNS_NAME.equals(name.get(0)) || IP_ADDRESS.equals(name.get(0)))
          .map(name -> String.valueOf(name.get(1)))
          .filter(host -> !host.contains("*"))
          .findFirst();
    } catch (CertificateParsingException e) {
      throw StreamsException.input("--tls-certificate lists its host names in a damaged form.", e);
    }
  }
}
