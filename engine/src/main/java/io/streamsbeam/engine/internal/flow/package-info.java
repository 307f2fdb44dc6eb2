/** The operators that pass elements on: windowing, and gates that make them wait. */
@NullMarked
package io.streamsbeam.engine.internal.flow;

import org.jspecify.annotations.NullMarked;
