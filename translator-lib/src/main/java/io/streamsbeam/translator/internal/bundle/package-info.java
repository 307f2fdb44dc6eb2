/** The bundle format: a runnable jar with a job, its runtime, and a manifest of sums. */
@NullMarked
package io.streamsbeam.translator.internal.bundle;

import org.jspecify.annotations.NullMarked;
