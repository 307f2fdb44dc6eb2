/** Jobs and metrics as tables for people and as JSON for scripts. */
@NullMarked
package io.streamsbeam.cli.jobs.show;

import org.jspecify.annotations.NullMarked;
