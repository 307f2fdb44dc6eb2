/** State and timers by key and window, indexed so that work follows what fires. */
@NullMarked
package io.streamsbeam.engine.internal.state;

import org.jspecify.annotations.NullMarked;
