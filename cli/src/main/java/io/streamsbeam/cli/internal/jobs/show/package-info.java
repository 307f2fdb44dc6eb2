/** Jobs and metrics as tables for people and as JSON for scripts. */
@NullMarked
package io.streamsbeam.cli.internal.jobs.show;

import org.jspecify.annotations.NullMarked;
