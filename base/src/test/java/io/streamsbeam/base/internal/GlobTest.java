package io.streamsbeam.base.internal;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class GlobTest {
  private final Random random = new Random(5);

  private String textOf(int pieces, List<String> choices) {
    return random.ints(pieces, 0, choices.size()).mapToObj(choices::get).collect(joining());
  }

  @Test
  void itAgreesWithTheGlobsOfTheJdk() {
    List<String> parts =
        List.of("a", "b", "/", "*", "**", "?", "[ab]", "[!a]", "[a-c]", "{a,b*}", "{,b/}", "\\*");
    int matches = 0;
    for (int i = 0; i < 10_000; i++) {
      String glob = textOf(1 + random.nextInt(4), parts);
      Path name = Path.of(textOf(1 + random.nextInt(4), List.of("a", "b", "c", "/", "*")));
      boolean expected = FileSystems.getDefault().getPathMatcher("glob:" + glob).matches(name);

      assertThat(new Glob(glob).matches(name.toString()))
          .as("%s on %s", glob, name)
          .isEqualTo(expected);
      if (expected) {
        assertThat(name.toString()).startsWith(new Glob(glob).prefix());
        matches++;
      }
    }
    assertThat(matches).isGreaterThan(500);
  }

  @Test
  void anyTextIsAGlobAndMatchesItselfWhenEscaped() {
    List<String> characters =
        List.of("a", "😀", "/", "*", "?", "[", "]", "{", "}", ",", "!", "-", "\\");
    for (int i = 0; i < 10_000; i++) {
      String text = textOf(random.nextInt(9), characters);
      Glob raw = new Glob(text);

      assertThat(!raw.matches(text) || text.startsWith(raw.prefix())).as(text).isTrue();
      assertThat(new Glob(text.replaceAll(".", "\\\\$0")).matches(text)).as(text).isTrue();
    }
  }

  @Test
  void manyStarsDoNotBacktrack() {
    assertThat(new Glob("*a".repeat(200) + "b").matches("a".repeat(1024))).isFalse();
  }
}
