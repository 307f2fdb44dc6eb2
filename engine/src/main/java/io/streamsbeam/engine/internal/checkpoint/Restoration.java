package io.streamsbeam.engine.internal.checkpoint;

import io.streamsbeam.engine.internal.codec.Decoder;

/**
 * What one node stored in a checkpoint.
 *
 * @param id the id that the node had then
 */
public record Restoration(Checkpoint checkpoint, String id, Recoding recoding) {
  public static String sectionName(String id, int channel) {
    return id + "#" + channel;
  }

  /** The channels that it ran on; 0 if it stored nothing. */
  public int oldWidth() {
    int width = 0;
    while (checkpoint.has(sectionName(id, width))) {
      width++;
    }
    return width;
  }

  public Decoder section(int channel) {
    return checkpoint.section(sectionName(id, channel));
  }

  public SharedFile file(String name) {
    return checkpoint.file(name);
  }
}
