/** Runs a job on the engine in this JVM, and keeps its folder true until the JVM ends. */
@NullMarked
package io.streamsbeam.context.local.internal.host;

import org.jspecify.annotations.NullMarked;
