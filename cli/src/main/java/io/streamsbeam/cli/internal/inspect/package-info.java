/** The {@code inspect} command, which looks into a bundle. */
@NullMarked
package io.streamsbeam.cli.internal.inspect;

import org.jspecify.annotations.NullMarked;
