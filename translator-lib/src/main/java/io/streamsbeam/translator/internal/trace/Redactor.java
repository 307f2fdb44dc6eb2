package io.streamsbeam.translator.internal.trace;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonPrimitive;
import java.net.URLEncoder;
import java.util.Collections;
import java.util.Comparator;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.logging.Formatter;
import java.util.logging.Handler;
import java.util.logging.LogRecord;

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

  /** Makes the handler write no secret, in whatever form it has. */
  public static void guard(Handler handler) {
    Formatter form = Objects.requireNonNullElseGet(handler.getFormatter(), LogFormat::new);
    handler.setFormatter(
        form instanceof LogFormat || form instanceof Guard ? form : new Guard(form));
  }

  private static final class Guard extends Formatter {
    private final Formatter form;

    Guard(Formatter form) {
      this.form = form;
    }

    @Override
    public String format(LogRecord record) {
      return clean(form.format(record));
    }
  }
}
