/** What the user sees of a job that the command stays with: its progress, then a summary. */
@NullMarked
package io.streamsbeam.cli.internal.progress;

import org.jspecify.annotations.NullMarked;
