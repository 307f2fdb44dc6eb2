/** The console: its login, its files, and the JSON that its page reads. */
@NullMarked
package io.streamsbeam.instance.internal.console;

import org.jspecify.annotations.NullMarked;
