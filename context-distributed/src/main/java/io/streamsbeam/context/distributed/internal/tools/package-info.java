/** The programs of a local Streams installation: its compiler, and streamtool. */
@NullMarked
package io.streamsbeam.context.distributed.internal.tools;

import org.jspecify.annotations.NullMarked;
