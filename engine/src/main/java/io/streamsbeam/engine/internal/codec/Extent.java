package io.streamsbeam.engine.internal.codec;

/** A range of bytes in an open file. Any thread may read it. */
public record Extent(DataFile file, long offset, long length) {}
