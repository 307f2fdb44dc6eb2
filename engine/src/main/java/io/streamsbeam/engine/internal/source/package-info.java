/** The operators that start a stage with elements of their own. */
@NullMarked
package io.streamsbeam.engine.internal.source;

import org.jspecify.annotations.NullMarked;
