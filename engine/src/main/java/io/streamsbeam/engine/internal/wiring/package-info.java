/** Builds the channels and operators of a plan. */
@NullMarked
package io.streamsbeam.engine.internal.wiring;

import org.jspecify.annotations.NullMarked;
