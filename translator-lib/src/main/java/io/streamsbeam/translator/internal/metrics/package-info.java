/** Shows a job's metrics through Beam's query interface. */
@NullMarked
package io.streamsbeam.translator.internal.metrics;

import org.jspecify.annotations.NullMarked;
