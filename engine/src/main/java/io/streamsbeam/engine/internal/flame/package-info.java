/** Flame graphs by step, from Java Flight Recorder. */
@NullMarked
package io.streamsbeam.engine.internal.flame;

import org.jspecify.annotations.NullMarked;
