/**
 * What every command shares with the shell that started it: streams and environment, pass-through
 * options, error messages and exit statuses.
 */
@NullMarked
package io.streamsbeam.cli.internal.shell;

import org.jspecify.annotations.NullMarked;
