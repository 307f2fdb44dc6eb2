/** Remembers the jobs that this machine sent to other contexts, so that commands find them. */
@NullMarked
package io.streamsbeam.context.local.internal.remote;

import org.jspecify.annotations.NullMarked;
