package io.streamsbeam.base.internal;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Text as people type and save it. */
public final class UserText {
  /** The size of the largest settings file or JSON text. */
  public static final int MAX_BYTES = 4 << 20;

  private static final int LONGEST_QUOTE = 300;

  private UserText() {}

  /** The name of an input, which is written to open a sentence, for the middle of one. */
  static String inSentence(String what) {
    return what.replaceFirst("^The ", "the ");
  }

  /** The file's text with LF line ends, whether it was saved as UTF-8, UTF-16 or UTF-32. */
  public static String read(Path file, String what) {
    String source = what + " " + quote(file);
    try (InputStream in = Files.newInputStream(file)) {
      return decode(in.readNBytes(MAX_BYTES + 1), source);
    } catch (IOException e) {
      throw StreamsException.input(
          "Cannot read " + source + ": " + UserPaths.reason(e) + ". Check the path.", e);
    }
  }

  /** The first line of a file such as a password file, without the spaces around it. */
  public static String firstLine(Path file, String what) {
    String line = strip(read(file, what).lines().findFirst().orElse(""));
    if (line.isEmpty()) {
      throw StreamsException.input(
          "The first line of "
              + inSentence(what)
              + " "
              + quote(file)
              + " is empty. Put the value there.");
    }
    return line;
  }

  /** As {@link #read}, for bytes that came another way. */
  public static String decode(byte[] bytes, String what) {
    if (bytes.length > MAX_BYTES) {
      throw tooLarge(what);
    }
    Charset charset = charsetOf(bytes);
    try {
      String text = charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
      if (text.indexOf('\0') >= 0) {
        throw StreamsException.input(what + " holds NUL bytes. Save it as UTF-8 text.");
      }
      return text.replaceFirst("^\uFEFF+", "").replace("\r\n", "\n").replace('\r', '\n');
    } catch (CharacterCodingException e) {
      throw StreamsException.input(
          what + " is not valid " + charset + " text. Save it in the UTF-8 encoding.", e);
    }
  }

  static StreamsException tooLarge(String what) {
    return StreamsException.input(
        what + " is larger than the limit of " + (MAX_BYTES >> 20) + " MiB. Is it the right one?");
  }

  /** Without a byte-order mark, the zero bytes of a first ASCII character tell the encoding. */
  private static Charset charsetOf(byte[] bytes) {
    if (bytes.length >= 4 && bytes[0] == 0 && bytes[1] == 0) {
      return Charset.forName("UTF-32BE");
    }
    if (bytes.length >= 4 && bytes[2] == 0 && bytes[3] == 0) {
      return Charset.forName("UTF-32LE");
    }
    int start = bytes.length < 2 ? 0x2020 : ByteBuffer.wrap(bytes).getChar();
    if (start == 0xFEFF || (start & 0xFF00) == 0) {
      return UTF_16BE;
    }
    return start == 0xFFFE || (start & 0xFF) == 0 ? UTF_16LE : UTF_8;
  }

  /** Removes spaces, line ends, no-break spaces and byte-order marks from both ends. */
  public static String strip(String text) {
    int start = 0;
    int end = text.length();
    while (start < end && isBlank(text.charAt(start))) {
      start++;
    }
    while (end > start && isBlank(text.charAt(end - 1))) {
      end--;
    }
    return text.substring(start, end);
  }

  private static boolean isBlank(char c) {
    return Character.isWhitespace(c) || c == '\uFEFF' || c == '\u00A0';
  }

  /** The stripped value of an option or variable; null if it is unset or blank. */
  public static @Nullable String given(@Nullable String value) {
    String stripped = value == null ? "" : strip(value);
    return stripped.isEmpty() ? null : stripped;
  }

  /** Splits at spaces that are outside single or double quotes, and drops those quotes. */
  public static List<String> words(@Nullable String text, String what) {
    List<String> words = new ArrayList<>();
    StringBuilder word = new StringBuilder();
    char openQuote = 0;
    String padded = text == null ? "" : text + " ";
    for (int i = 0; i < padded.length(); i++) {
      char c = padded.charAt(i);
      if (openQuote == 0 && (c == '"' || c == '\'')) {
        openQuote = c;
      } else if (openQuote != 0 && c == openQuote) {
        openQuote = 0;
      } else if (openQuote != 0 || !isBlank(c)) {
        word.append(c);
      } else if (!word.isEmpty()) {
        words.add(word.toString());
        word.setLength(0);
      }
    }
    if (openQuote != 0) {
      throw StreamsException.input(what + " opens a " + openQuote + " quote. Close it.");
    }
    return words;
  }

  /** A value for a message: in quotes, on one line, and cut if it is very long. */
  public static String quote(Object value) {
    String text = value instanceof Path path ? UserPaths.text(path) : value.toString();
    StringBuilder quoted = new StringBuilder("'");
    text.codePoints()
        .limit(LONGEST_QUOTE)
        .forEach(
            c ->
                quoted.append(
                    Character.isISOControl(c) ? "\\u%04x".formatted(c) : Character.toString(c)));
    boolean cut = text.codePointCount(0, text.length()) > LONGEST_QUOTE;
    return quoted.append(cut ? "...'" : "'").toString();
  }
}
