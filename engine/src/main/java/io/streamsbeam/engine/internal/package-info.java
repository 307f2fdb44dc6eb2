/** The engine's entry point: starts a job graph in this JVM and controls the running job. */
@NullMarked
package io.streamsbeam.engine.internal;

import org.jspecify.annotations.NullMarked;
