package io.streamsbeam.engine.internal.checkpoint;

import io.streamsbeam.engine.internal.codec.DataFile;
import io.streamsbeam.engine.internal.codec.Encoder;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Collectors;
import java.util.zip.CRC32C;

/**
 * A checkpoint being written, by any threads. It takes its final name only when it is whole and on
 * disk. Once it is closed, whatever is written to it is discarded.
 */
public final class CheckpointWriter implements Closeable {
  private final Path partial;
  private final Path target;
  private final Path sharedFolder;
  private final DataFile file;
  private final Set<SharedFile> attached = ConcurrentHashMap.newKeySet();
  private final Queue<CompletableFuture<?>> parts = new ConcurrentLinkedQueue<>();

  /** Under the monitor, like the file's end. */
  private final CRC32C checksum = new CRC32C();

  /** Set under the monitor. */
  private volatile boolean closed;

  private long writtenBytes;
  private long totalBytes;

  CheckpointWriter(Path partial, Path target) throws IOException {
    this.partial = partial;
    this.target = target;
    this.sharedFolder = target.resolveSibling(CheckpointFormat.FILES);
    this.file = new DataFile(partial, /* writable= */ true);
    append(integers(CheckpointFormat.MAGIC, CheckpointFormat.VERSION));
  }

  /** Starts a section, which must be drained at the end. */
  public Encoder section(String name) {
    byte[] nameBytes = name.getBytes(StandardCharsets.UTF_8);
    return new Encoder(
        data ->
            append(integers(nameBytes.length, data.remaining()), ByteBuffer.wrap(nameBytes), data));
  }

  /** Makes a file part of the checkpoint, and returns the name by which a restore finds it. */
  public String attach(SharedFile shared) throws IOException {
    try {
      Files.createDirectories(sharedFolder);
      shared.linkInto(sharedFolder);
    } catch (IOException e) {
      throw cannotWrite(e);
    }
    attached.add(shared);
    return shared.name();
  }

  /** Keeps the checkpoint open for sections and files until work in the background is done. */
  public void await(CompletableFuture<?> rest) {
    parts.add(rest);
  }

  /** All the work that it waits for. */
  public CompletableFuture<Void> parts() {
    return CompletableFuture.allOf(parts.toArray(CompletableFuture<?>[]::new));
  }

  /** Whether it has been published or given up. */
  public boolean isClosed() {
    return closed;
  }

  /** What it has added to the disk, once it is published. */
  public long writtenBytes() {
    return writtenBytes;
  }

  /** Its whole size, once it is published. */
  public long totalBytes() {
    return totalBytes;
  }

  Set<String> attachedNames() {
    return attached.stream().map(SharedFile::name).collect(Collectors.toSet());
  }

  void publish() throws IOException {
    Encoder list = section(CheckpointFormat.FILES);
    for (SharedFile shared : attached) {
      boolean known = shared.isStored();
      SharedFile.Sum sum;
      try {
        sum = shared.storeIn(sharedFolder);
      } catch (IOException e) {
        throw cannotWrite(e);
      }
      writtenBytes += known ? 0 : sum.size();
      totalBytes += sum.size();
      list.writeString(shared.name());
      list.writeLong(sum.size());
      list.writeLong(sum.crc());
    }
    list.drain();
    if (!attached.isEmpty()) {
      syncFolder(sharedFolder);
    }
    append(integers(0));
    append(integers((int) checksum.getValue()));
    file.sync();
    writtenBytes += file.size();
    totalBytes += file.size();
    Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
    syncFolder(target.resolveSibling("."));
  }

  /** Discards the checkpoint, unless it was published. */
  @Override
  public synchronized void close() throws IOException {
    closed = true;
    file.close();
    Files.deleteIfExists(partial);
  }

  static void syncFolder(Path path) throws IOException {
    try (FileChannel folder = FileChannel.open(path)) {
      folder.force(true);
    }
  }

  private synchronized void append(ByteBuffer... pieces) throws IOException {
    for (int i = 0; i < pieces.length && !closed; i++) {
      checksum.update(pieces[i].duplicate());
      try {
        file.append(pieces[i]);
      } catch (IOException e) {
        throw cannotWrite(e);
      }
    }
  }

  private IOException cannotWrite(IOException cause) {
    return new IOException(
        "Cannot write the checkpoint %s: %s. Make room there, or set STREAMS_BEAM_HOME to a"
                .formatted(target, cause.getMessage())
            + " larger disk, and resume the job.");
  }

  private static ByteBuffer integers(int... values) {
    ByteBuffer bytes = ByteBuffer.allocate(Integer.BYTES * values.length);
    bytes.asIntBuffer().put(values);
    return bytes;
  }
}
