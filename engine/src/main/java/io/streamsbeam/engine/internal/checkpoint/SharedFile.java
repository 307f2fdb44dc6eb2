package io.streamsbeam.engine.internal.checkpoint;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.base.internal.AtomicFile;
import io.streamsbeam.engine.internal.codec.DataFile;
import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.codec.Extent;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** Data that never changes. It is stored once, however many checkpoints hold it. */
public final class SharedFile {
  /** Writes the data, on the coordinator's thread. */
  public interface Content {
    void writeTo(Encoder out) throws IOException;
  }

  /** What a checkpoint says of a file. */
  record Sum(long size, int crc) {
    static Sum of(Extent bytes) throws IOException {
      CRC32C crc = new CRC32C();
      Decoder in = new Decoder(List.of(bytes));
      byte[] block = new byte[64 << 10];
      for (int read = in.read(block); read > 0; read = in.read(block)) {
        crc.update(block, 0, read);
      }
      return new Sum(bytes.length(), (int) crc.getValue());
    }
  }

  private final String name;
  private final @Nullable Path path;
  private final @Nullable Content content;

  /** Null until it is on disk for good. Only the coordinator's thread uses it. */
  private @Nullable Sum sum;

  SharedFile(String name, @Nullable Path path, @Nullable Content content, @Nullable Sum sum) {
    this.name = name;
    this.path = path;
    this.content = content;
    this.sum = sum;
  }

  /** A file that its owner may delete once it has been attached, but never changes. */
  public static SharedFile of(Path immutableFile) {
    return new SharedFile(UUID.randomUUID().toString(), immutableFile, null, null);
  }

  public static SharedFile of(Content content) {
    return new SharedFile(UUID.randomUUID().toString(), null, content, null);
  }

  /** Only for a file that was given as one, or comes from a checkpoint. */
  public Path path() {
    return requireNonNull(path);
  }

  String name() {
    return name;
  }

  /** Puts a given file into the folder. */
  synchronized void linkInto(Path folder) throws IOException {
    Path target = folder.resolve(name);
    if (path == null || Files.exists(target)) {
      return;
    }
    try {
      Files.createLink(target, path);
    } catch (IOException | UnsupportedOperationException otherDisk) {
      AtomicFile.copy(path, target);
    }
  }

  boolean isStored() {
    return sum != null;
  }

  /** Makes sure that the folder has it for good. */
  Sum storeIn(Path folder) throws IOException {
    Path target = folder.resolve(name);
    if (content != null && (sum == null || !Files.exists(target))) {
      try (DataFile file = new DataFile(target, /* writable= */ true)) {
        Encoder out = new Encoder(file::append);
        content.writeTo(out);
        out.drain();
      }
      sum = null;
    }
    if (sum == null) {
      try (DataFile file = new DataFile(target, /* writable= */ false)) {
        file.sync();
        sum = Sum.of(file.whole());
      }
    }
    return sum;
  }
}
