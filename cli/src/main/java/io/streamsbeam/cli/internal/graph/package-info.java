/** The {@code graph} command, and its three views of a job's plan. */
@NullMarked
package io.streamsbeam.cli.internal.graph;

import org.jspecify.annotations.NullMarked;
