/** Side inputs: written by one channel, read by many. */
@NullMarked
package io.streamsbeam.engine.internal.side;

import org.jspecify.annotations.NullMarked;
