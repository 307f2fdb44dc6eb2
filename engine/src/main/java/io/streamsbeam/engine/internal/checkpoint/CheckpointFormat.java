package io.streamsbeam.engine.internal.checkpoint;

/**
 * The layout of a checkpoint file, with big-endian 32-bit integers:
 *
 * <pre>
 * file  = MAGIC VERSION chunk* 0 crc      crc: CRC-32C of all that comes before it
 * chunk = nameLength dataLength name data
 * </pre>
 *
 * A section is the data of all chunks with one name, in order. Chunks let channels write at once.
 * The section {@link #FILES} lists the {@link SharedFile}s, which lie in the folder of that name,
 * as {@code (name size crc)*}.
 */
final class CheckpointFormat {
  /** The letters SBCK. */
  static final int MAGIC = 0x5342434B;

  static final int VERSION = 2;

  static final String FILES = "files";
  static final int MAX_NAME_BYTES = 4096;

  private CheckpointFormat() {}
}
