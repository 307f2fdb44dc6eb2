/** The checkpoint file, and the folder that holds the latest ones. */
@NullMarked
package io.streamsbeam.engine.internal.checkpoint;

import org.jspecify.annotations.NullMarked;
