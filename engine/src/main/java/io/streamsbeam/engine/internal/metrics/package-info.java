/** The metrics of a running job: the application's, and the engine's own. */
@NullMarked
package io.streamsbeam.engine.internal.metrics;

import org.jspecify.annotations.NullMarked;
