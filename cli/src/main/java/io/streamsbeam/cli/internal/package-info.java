/** Parses a command line, and finds its subcommand in the packages below. */
@NullMarked
package io.streamsbeam.cli.internal;

import org.jspecify.annotations.NullMarked;
