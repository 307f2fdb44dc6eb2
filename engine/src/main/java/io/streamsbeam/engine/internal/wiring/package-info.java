/** Builds a job's channels and operators from its graph. */
@NullMarked
package io.streamsbeam.engine.internal.wiring;

import org.jspecify.annotations.NullMarked;
