package io.streamsbeam.base.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonPrimitive;
import java.net.URLEncoder;
import java.util.Collections;
import java.util.Comparator;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;

/** Removes the secrets that this process knows of from text that is logged or shown. */
public final class Redactor {
  private static final String MASK = "***";

  /** Masking shorter ones would garble ordinary words, and so give the secret away. */
  private static final int SHORTEST_SECRET = 4;

  /** Longest first, so that a secret that holds another leaves no rest. */
  private static final Set<String> SPELLINGS =
      new ConcurrentSkipListSet<>(
          Comparator.comparingInt(String::length).reversed().thenComparing(String::compareTo));

  private Redactor() {}

  /** Hides the secret from now on, also as a URL or JSON would spell it. */
  public static void add(String secret) {
    if (secret.length() >= SHORTEST_SECRET) {
      String json = new JsonPrimitive(secret).toString();
      String form = URLEncoder.encode(secret, UTF_8);
      Collections.addAll(
          SPELLINGS, secret, form, form.replace("+", "%20"), json.substring(1, json.length() - 1));
    }
  }

  public static String clean(String text) {
    String clean = text;
    for (String spelling : SPELLINGS) {
      clean = clean.replace(spelling, MASK);
    }
    return clean;
  }
}
