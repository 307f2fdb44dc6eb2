/** The {@code inspect} command, which looks into a bundle. */
@NullMarked
package io.streamsbeam.cli.inspect;

import org.jspecify.annotations.NullMarked;
