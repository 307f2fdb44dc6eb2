/** The operators that call a DoFn: plain, stateful and splittable. */
@NullMarked
package io.streamsbeam.engine.internal.pardo;

import org.jspecify.annotations.NullMarked;
