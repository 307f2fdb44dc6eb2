/** The BUNDLE context, which writes a job to files and runs nothing. */
@NullMarked
package io.streamsbeam.context.bundle;

import org.jspecify.annotations.NullMarked;
