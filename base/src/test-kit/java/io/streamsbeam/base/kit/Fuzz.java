package io.streamsbeam.base.kit;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.sdk.StreamsException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** Seeded random texts for parsers: each must parse, or get a message of ours. */
public final class Fuzz {
  private Fuzz() {}

  public static void pieces(Consumer<String> parser, String... pieces) {
    Random random = new Random(1);
    check(
        parser,
        () -> {
          StringBuilder text = new StringBuilder();
          for (int i = random.nextInt(7); i >= 0; i--) {
            text.append(pieces[random.nextInt(pieces.length)]);
          }
          return text.toString();
        });
  }

  /** Replaces one token of a valid JSON text at a time. */
  public static void json(Consumer<String> parser, String valid) {
    List<String> tokens =
        Pattern.compile("\"[^\"]*\"|\\w+|\\S")
            .matcher(valid)
            .results()
            .map(m -> m.group())
            .toList();
    List<String> others =
        List.of("", "null", "-1", "1e999", "1.5", "\"\"", "\"x\"", "[]", "{}", "[null]", "true");
    Random random = new Random(1);
    check(
        parser,
        () -> {
          List<String> changed = new ArrayList<>(tokens);
          changed.set(random.nextInt(changed.size()), others.get(random.nextInt(others.size())));
          return String.join("", changed);
        });
  }

  private static void check(Consumer<String> parser, Supplier<String> texts) {
    int refused = 0;
    int runs = 3000;
    for (int i = 0; i < runs; i++) {
      String text = texts.get();
      try {
        parser.accept(text);
      } catch (StreamsException e) {
        assertThat(e.kind()).isEqualTo(StreamsException.Kind.INPUT);
        assertThat(e.getMessage()).as(text).doesNotContain("\n", "Exception");
        refused++;
      } catch (RuntimeException e) {
        throw new AssertionError("Crashed on " + text, e);
      }
    }
    assertThat(refused).as("some texts parse, and some do not").isStrictlyBetween(0, runs);
  }
}
