package io.streamsbeam.engine.internal.checkpoint;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.base.internal.AtomicFile;
import io.streamsbeam.engine.internal.codec.DataFile;
import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Extent;
import io.streamsbeam.sdk.StreamsException;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A checkpoint file that was found whole, open for reading. */
public final class Checkpoint implements Closeable {
  private final Path path;
  private final DataFile file;
  private final Map<String, SharedFile> shared = new HashMap<>();
  private final Map<String, DataFile> opened = new HashMap<>();
  private int version;
  private final Map<String, List<Extent>> sections = new HashMap<>();

  private Checkpoint(Path path) throws IOException {
    this.path = path;
    this.file = new DataFile(path, /* writable= */ false);
  }

  /**
   * Opens and verifies a checkpoint.
   *
   * @throws IOException if it is damaged
   * @throws StreamsException if a later release wrote it
   */
  static Checkpoint open(Path path) throws IOException {
    Checkpoint checkpoint = new Checkpoint(path);
    try {
      // The sum comes first, so that a damaged version number is not taken for a newer one.
      checkpoint.verifySum();
      checkpoint.index();
      checkpoint.verifyFiles();
      return checkpoint;
    } catch (IOException | RuntimeException e) {
      checkpoint.close();
      throw e;
    }
  }

  /** A section's bytes; none if it was never written. */
  public Decoder section(String name) {
    return new Decoder(sections.getOrDefault(name, List.of()));
  }

  public boolean has(String section) {
    return sections.containsKey(section);
  }

  public int version() {
    return version;
  }

  /** A file that was attached under this name. */
  public SharedFile file(String name) {
    return requireNonNull(shared.get(name), name);
  }

  /** Its bytes, which can be read until the checkpoint is closed. */
  public Extent bytesOf(String name) throws IOException {
    DataFile open = opened.get(name);
    if (open == null) {
      open = new DataFile(file(name).path(), /* writable= */ false);
      opened.put(name, open);
    }
    return open.whole();
  }

  /** Copies it with its files into a folder, which then stands by itself. */
  public void copyTo(Path folder) throws IOException {
    Path files = Files.createDirectories(folder.resolve(CheckpointFormat.FILES));
    for (SharedFile each : shared.values()) {
      AtomicFile.copy(each.path(), files.resolve(each.name()));
    }
    AtomicFile.copy(path, folder.resolve(path.getFileName()));
  }

  Set<String> fileNames() {
    return Set.copyOf(shared.keySet());
  }

  @Override
  public void close() throws IOException {
    file.close();
    for (DataFile each : opened.values()) {
      each.close();
    }
  }

  private void verifyFiles() throws IOException {
    for (Decoder in = section(CheckpointFormat.FILES); in.hasMore(); ) {
      String name = in.readString();
      SharedFile.Sum sum = new SharedFile.Sum(in.readLong(), (int) in.readLong());
      Path stored =
          path.resolveSibling(CheckpointFormat.FILES).resolve(name.replaceAll("[^\\w-]", "_"));
      if (!Files.isRegularFile(stored)) {
        throw new IOException("its file " + stored + " is missing");
      }
      try (DataFile data = new DataFile(stored, /* writable= */ false)) {
        if (!SharedFile.Sum.of(data.whole()).equals(sum)) {
          throw new IOException("the checksum of its file " + stored + " is wrong");
        }
      }
      shared.put(name, new SharedFile(name, stored, null, sum));
    }
  }

  private void verifySum() throws IOException {
    long summed = file.size() - Integer.BYTES;
    if (summed < 3 * Integer.BYTES) {
      throw new IOException("it is cut short");
    }
    if (integerAt(summed) != SharedFile.Sum.of(new Extent(file, 0, summed)).crc()) {
      throw new IOException("its checksum is wrong");
    }
  }

  private void index() throws IOException {
    if (integerAt(0) != CheckpointFormat.MAGIC) {
      throw new IOException("it is not a checkpoint");
    }
    version = integerAt(Integer.BYTES);
    if (version > CheckpointFormat.VERSION) {
      throw StreamsException.input(
          "The checkpoint %s has format version %d, and this release reads up to version %d. Resume the"
                  .formatted(path, version, CheckpointFormat.VERSION)
              + " job with the release that wrote it, or a later one.");
    }
    long offset = 2 * Integer.BYTES;
    for (int nameLength = integerAt(offset); nameLength != 0; nameLength = integerAt(offset)) {
      int dataLength = integerAt(offset + Integer.BYTES);
      if (nameLength < 0 || nameLength > CheckpointFormat.MAX_NAME_BYTES || dataLength < 0) {
        throw new IOException("a length in it is out of range");
      }
      offset += 2 * Integer.BYTES;
      String name = new String(bytesAt(offset, nameLength), StandardCharsets.UTF_8);
      offset += nameLength;
      sections
          .computeIfAbsent(name, unused -> new ArrayList<>())
          .add(new Extent(file, offset, dataLength));
      offset += dataLength;
    }
  }

  private int integerAt(long offset) throws IOException {
    return ByteBuffer.wrap(bytesAt(offset, Integer.BYTES)).getInt();
  }

  private byte[] bytesAt(long offset, int length) throws IOException {
    return new Decoder(List.of(new Extent(file, offset, length))).readBytes(length);
  }
}
