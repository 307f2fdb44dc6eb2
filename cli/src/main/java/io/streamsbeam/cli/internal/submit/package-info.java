/** The commands that start a job or make a bundle of it. */
@NullMarked
package io.streamsbeam.cli.internal.submit;

import org.jspecify.annotations.NullMarked;
