package io.streamsbeam.engine.internal.element;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.base.internal.Redactor;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.beam.sdk.values.KV;
import org.junit.jupiter.api.Test;

class ElementTextTest {
  @Test
  void controlCharactersStayText() {
    assertThat(ElementText.of("a\nb\u001b[2J\u202e\ud800 é😀"))
        .isEqualTo("a\\nb\\u001b[2J\\u202e\\ud800 é😀");
  }

  @Test
  void aSecretIsMaskedAlsoWhereTheTextIsCutAndInBytes() {
    Redactor.add("open-sesame-4711");

    assertThat(ElementText.of("x".repeat(490) + "open-sesame-4711" + "y".repeat(1 << 20)))
        .hasSize(503)
        .endsWith("x***yyyyyyy...");
    assertThat(ElementText.of("é open-sesame-4711".getBytes(UTF_8))).isEqualTo("b'é ***'");
  }

  @Test
  void bytesThatAreNoTextAndArraysShowTheirContent() {
    assertThat(ElementText.of(KV.of(new byte[] {'a', -1, 0, -61}, new int[] {1, 2})))
        .isEqualTo("KV{b'a\\xff\\u0000\\xc3', [1, 2]}");
    assertThat(ElementText.of(KV.of(null, Path.of("a", "b")))).isEqualTo("KV{null, a/b}");
  }

  @Test
  void anEndlessOrCircularValueIsCut() {
    Iterable<Integer> endless = () -> Stream.iterate(0, n -> n + 1).iterator();
    List<Object> circle = new ArrayList<>();
    circle.add(circle);

    assertThat(ElementText.of(endless)).isEqualTo("[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, ...]");
    assertThat(ElementText.of(circle)).matches("\\[+\\.\\.\\.]+");
  }

  @Test
  void aToStringThatThrowsSpoilsOnlyItsOwnPart() {
    Object broken =
        new Object() {
          @Override
          public String toString() {
            throw new StackOverflowError("personal data");
          }
        };

    assertThat(ElementText.of(KV.of("k", broken)))
        .matches("KV\\{k, <.*, whose toString threw java.lang.StackOverflowError>}");
  }
}
