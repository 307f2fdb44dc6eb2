package io.streamsbeam.engine.internal.spill;

import io.streamsbeam.engine.internal.checkpoint.SharedFile;
import io.streamsbeam.engine.internal.codec.DataFile;
import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Extent;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.NavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;

/** A spill file, which has no name. Its space returns when it is closed or collected. */
final class SpillFile extends DataFile {
  /** One spill, and its copy in checkpoints. */
  record Spill(long offset, SharedFile copy) {}

  /** By their offsets. Any channel may look one up. */
  private final NavigableMap<Long, Spill> spills = new ConcurrentSkipListMap<>();

  SpillFile(Path path) throws IOException {
    super(path, /* writable= */ true);
    Files.delete(path);
  }

  void add(Extent spill) {
    spills.put(
        spill.offset(),
        new Spill(
            spill.offset(), SharedFile.of(out -> new Decoder(List.of(spill)).transferTo(out))));
  }

  /** The spill that holds this byte. */
  Spill spillAt(long offset) {
    return spills.floorEntry(offset).getValue();
  }
}
