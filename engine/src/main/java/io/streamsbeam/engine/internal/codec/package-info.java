/** Bytes in files, as spills and checkpoints write and read them. */
@NullMarked
package io.streamsbeam.engine.internal.codec;

import org.jspecify.annotations.NullMarked;
