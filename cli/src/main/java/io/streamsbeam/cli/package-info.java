/** The {@code streams-beam} command: its entry point and the list of its subcommands. */
@NullMarked
package io.streamsbeam.cli;

import org.jspecify.annotations.NullMarked;
