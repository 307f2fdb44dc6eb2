/** Keeps data that does not fit the heap on disk, in files that have no name. */
@NullMarked
package io.streamsbeam.engine.internal.spill;

import org.jspecify.annotations.NullMarked;
