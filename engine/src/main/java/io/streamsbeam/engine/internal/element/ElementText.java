package io.streamsbeam.engine.internal.element;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.streamsbeam.base.internal.Redactor;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.util.Arrays;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.apache.beam.sdk.values.KV;
import org.jspecify.annotations.Nullable;

/** Users' values as one short line without secrets or control characters. Nothing here throws. */
public final class ElementText {
  private static final int LONGEST = 500;
  private static final int MOST_ITEMS = 10;
  private static final int DEEPEST = 8;

  /** Far more than is shown, so that a secret is masked whole before the text is cut. */
  private static final int MOST_BYTES = 1 << 16;

  private final StringBuilder text = new StringBuilder();

  private ElementText() {}

  public static String of(@Nullable Object value) {
    ElementText whole = new ElementText();
    whole.append(value, 0);
    String clean = Redactor.clean(whole.text.toString());
    StringBuilder line = new StringBuilder();
    clean.codePoints().limit(LONGEST).forEach(c -> line.append(escaped(c)));
    return line + (clean.codePointCount(0, clean.length()) > LONGEST ? "..." : "");
  }

  public static String windows(List<? extends BoundedWindow> windows) {
    return of(windows.size() == 1 ? windows.get(0) : windows);
  }

  /** The lines that follow the message of a failure in an element. */
  public static String linesOfElement(@Nullable Object value, Envelope envelope) {
    if (value instanceof Parcel) {
      return "";
    }
    return "\nElement: "
        + of(value)
        + (value instanceof KV<?, ?> pair ? "\nKey: " + of(pair.getKey()) : "")
        + "\nWindow: "
        + windows(envelope.windows())
        + (envelope.timestamp().getMillis() == EventTime.START
            ? ""
            : "\nTimestamp: " + envelope.timestamp());
  }

  /** Likewise, for work on a key that no single element has brought. */
  public static String linesOfKey(@Nullable Object key, List<? extends BoundedWindow> windows) {
    return "\nKey: " + of(key) + "\nWindow: " + windows(windows);
  }

  /** Also what reorders text or breaks a line, and what no encoding can write. */
  private static String escaped(int c) {
    return switch (Character.getType(c)) {
      case Character.CONTROL,
          Character.FORMAT,
          Character.SURROGATE,
          Character.LINE_SEPARATOR,
          Character.PARAGRAPH_SEPARATOR ->
          switch (c) {
            case '\n' -> "\\n";
            case '\r' -> "\\r";
            case '\t' -> "\\t";
            default -> "\\u%04x".formatted(c);
          };
      default -> Character.toString(c);
    };
  }

  private void append(@Nullable Object value, int depth) {
    try {
      if (depth > DEEPEST || text.length() > MOST_BYTES) {
        text.append("...");
      } else if (value instanceof KV<?, ?> pair) {
        appendAll("KV{", Arrays.asList(pair.getKey(), pair.getValue()).iterator(), "}", depth);
      } else if (value instanceof GlobalWindow) {
        text.append("global");
      } else if (value instanceof byte[] bytes) {
        appendBytes(bytes);
      } else if (value != null && value.getClass().isArray()) {
        appendAll(
            "[",
            IntStream.range(0, Array.getLength(value))
                .mapToObj(i -> Array.get(value, i))
                .iterator(),
            "]",
            depth);
      } else if (value instanceof Iterable<?> items
          && (items instanceof Collection || !printsItself(items))) {
        appendAll("[", items.iterator(), "]", depth);
      } else {
        text.append(value);
      }
    } catch (Throwable e) {
      text.append(
          "<"
              + requireNonNull(value).getClass().getName()
              + ", whose toString threw "
              + e.getClass().getName()
              + ">");
    }
  }

  private static boolean printsItself(Object value) throws NoSuchMethodException {
    return value.getClass().getMethod("toString").getDeclaringClass() != Object.class;
  }

  private void appendAll(String opening, Iterator<?> items, String closing, int depth) {
    text.append(opening);
    for (int i = 0; i < MOST_ITEMS && items.hasNext(); i++) {
      text.append(i == 0 ? "" : ", ");
      append(items.next(), depth + 1);
    }
    text.append(items.hasNext() ? ", ..." : "").append(closing);
  }

  /** As text where they are UTF-8, so that they can be read, and a secret in them is found. */
  private void appendBytes(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes, 0, Math.min(bytes.length, MOST_BYTES));
    CharBuffer out = CharBuffer.allocate(4 * in.remaining());
    CharsetDecoder decoder = UTF_8.newDecoder();
    while (decoder.decode(in, out, true).isError()) {
      out.put("\\x%02x".formatted(in.get()));
    }
    text.append("b'").append(out.flip()).append('\'');
  }
}
