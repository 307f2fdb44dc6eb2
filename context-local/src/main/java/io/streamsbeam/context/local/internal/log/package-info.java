/** A job's log: its rotated files, and the capture of what the job prints and logs. */
@NullMarked
package io.streamsbeam.context.local.internal.log;

import org.jspecify.annotations.NullMarked;
