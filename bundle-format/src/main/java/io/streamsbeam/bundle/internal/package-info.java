/** The bundle file and what it holds of a job: its manifest, options, parameters and overlay. */
@NullMarked
package io.streamsbeam.bundle.internal;

import org.jspecify.annotations.NullMarked;
