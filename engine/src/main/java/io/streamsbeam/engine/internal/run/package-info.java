/** How operators run: channels, the queues between them, and the rounds that flush a job. */
@NullMarked
package io.streamsbeam.engine.internal.run;

import org.jspecify.annotations.NullMarked;
