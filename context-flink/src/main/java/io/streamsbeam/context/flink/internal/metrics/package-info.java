/** Carries Beam's metrics from a running task to the client, with their steps and names intact. */
@NullMarked
package io.streamsbeam.context.flink.internal.metrics;

import org.jspecify.annotations.NullMarked;
