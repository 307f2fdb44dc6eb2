package io.streamsbeam.engine.internal.codec;

import java.util.List;

/** A range of bytes in an open file. Any thread may read it. */
public record Extent(DataFile file, long offset, long length) {
  public static long totalLength(List<Extent> extents) {
    return extents.stream().mapToLong(Extent::length).sum();
  }
}
