/** Makes jars of what is not yet one: sources, projects, scripts and {@code --with-deps}. */
@NullMarked
package io.streamsbeam.cli.internal.input;

import org.jspecify.annotations.NullMarked;
