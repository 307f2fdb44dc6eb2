package io.streamsbeam.engine.internal.checkpoint;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckpointFolderTest {
  @TempDir Path path;

  private void store(CheckpointFolder folder, String text) throws IOException {
    try (CheckpointWriter writer = folder.begin()) {
      Encoder out = writer.section("text");
      out.writeString(text);
      out.drain();
      folder.publish(writer);
    }
  }

  private String latest() throws IOException {
    try (Checkpoint checkpoint = new CheckpointFolder(path).openLatest()) {
      return checkpoint.section("text").readString();
    }
  }

  private static byte[] withNewSum(byte[] bytes) {
    CRC32C sum = new CRC32C();
    sum.update(bytes, 0, bytes.length - Integer.BYTES);
    return ByteBuffer.wrap(bytes)
        .putInt(bytes.length - Integer.BYTES, (int) sum.getValue())
        .array();
  }

  @Test
  void keepsTheLatestTwoAndNoUnfinishedOne() throws IOException {
    CheckpointFolder folder = new CheckpointFolder(path);
    String large = "x".repeat(1 << 20);
    for (String text : List.of("first", "second", large)) {
      store(folder, text);
    }
    folder.begin().close();

    assertThat(path.toFile().list()).containsExactlyInAnyOrder("checkpoint-2", "checkpoint-3");
    assertThat(latest()).isEqualTo(large);
  }

  @Test
  void anyDamageFallsBackToTheOneBefore() throws IOException {
    CheckpointFolder folder = new CheckpointFolder(path);
    store(folder, "before");
    store(folder, "latest");
    Path file = path.resolve("checkpoint-2");
    byte[] whole = Files.readAllBytes(file);

    for (int at = 0; at < whole.length; at++) {
      byte[] changed = whole.clone();
      changed[at] ^= (byte) (1 << (at % 8));
      Files.write(file, changed);
      assertThat(latest()).isEqualTo("before");
      Files.write(file, Arrays.copyOf(whole, at));
      assertThat(latest()).isEqualTo("before");
    }
  }

  @Test
  void randomBytesUnderARightSumOpenOrGetOurMessage() throws IOException {
    store(new CheckpointFolder(path), "some text of a section");
    Path file = path.resolve("checkpoint-1");
    byte[] whole = Files.readAllBytes(file);
    Random random = new Random(1);
    int refused = 0;

    for (int round = 0; round < 500; round++) {
      byte[] changed = whole.clone();
      for (int i = random.nextInt(3); i >= 0; i--) {
        changed[random.nextInt(changed.length)] = (byte) random.nextInt();
      }
      Files.write(file, withNewSum(changed));
      try {
        new CheckpointFolder(path).openLatest().close();
      } catch (StreamsException e) {
        refused++;
      }
    }
    assertThat(refused).isBetween(100, 499);
  }

  @Test
  void aNewerFormatIsRefusedByName() throws IOException {
    store(new CheckpointFolder(path), "text");
    Path file = path.resolve("checkpoint-1");
    Files.write(file, withNewSum(ByteBuffer.wrap(Files.readAllBytes(file)).putInt(4, 3).array()));

    assertThatThrownBy(this::latest)
        .isInstanceOf(StreamsException.class)
        .hasMessageContaining("format version 3");
  }
}
