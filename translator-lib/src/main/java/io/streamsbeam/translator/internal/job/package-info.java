/** A job's settings apart from its graph: options, parameters, secrets and the overlay. */
@NullMarked
package io.streamsbeam.translator.internal.job;

import org.jspecify.annotations.NullMarked;
