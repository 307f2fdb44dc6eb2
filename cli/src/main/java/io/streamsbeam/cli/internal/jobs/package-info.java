/** The commands that look after submitted jobs, in every context. */
@NullMarked
package io.streamsbeam.cli.internal.jobs;

import org.jspecify.annotations.NullMarked;
