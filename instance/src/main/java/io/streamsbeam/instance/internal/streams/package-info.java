/** The Streams REST API. */
@NullMarked
package io.streamsbeam.instance.internal.streams;

import org.jspecify.annotations.NullMarked;
