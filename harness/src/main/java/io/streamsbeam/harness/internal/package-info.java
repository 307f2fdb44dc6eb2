/** The two ways in which Beam's runners get an SDK harness: a command, and a worker pool. */
@NullMarked
package io.streamsbeam.harness.internal;

import org.jspecify.annotations.NullMarked;
