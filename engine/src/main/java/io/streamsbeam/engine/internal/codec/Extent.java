package io.streamsbeam.engine.internal.codec;

import java.nio.channels.FileChannel;

/** A range of bytes in an open file. Any thread may read it. */
public record Extent(FileChannel file, long offset, long length) {}
