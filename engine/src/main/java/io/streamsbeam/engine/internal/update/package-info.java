/** Carries the state of one job over to another, whose code may differ. */
@NullMarked
package io.streamsbeam.engine.internal.update;

import org.jspecify.annotations.NullMarked;
