package io.streamsbeam.engine.internal.run;

/**
 * What an operator keeps, and what a source has yet to read.
 *
 * @param backlogBytes negative if it is unknown
 */
public record Holdings(long heapBytes, long diskBytes, long backlogBytes) {
  public static final Holdings NONE = kept(0, 0);

  public static Holdings kept(long heapBytes, long diskBytes) {
    return new Holdings(heapBytes, diskBytes, -1);
  }

  public static Holdings backlog(long bytes) {
    return new Holdings(0, 0, bytes);
  }
}
