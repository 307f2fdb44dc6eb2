/** The entry point of the {@code streams-beam} command. */
@NullMarked
package io.streamsbeam.cli;

import org.jspecify.annotations.NullMarked;
