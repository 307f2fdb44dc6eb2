/** Why a job is slow or stuck: time by step, stuck calls, hot keys, samples and watermarks. */
@NullMarked
package io.streamsbeam.engine.internal.watch;

import org.jspecify.annotations.NullMarked;
