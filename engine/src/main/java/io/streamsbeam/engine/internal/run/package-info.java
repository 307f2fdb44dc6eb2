/** How operators run: channels, the queues between them, and the barriers that flush a job. */
@NullMarked
package io.streamsbeam.engine.internal.run;

import org.jspecify.annotations.NullMarked;
