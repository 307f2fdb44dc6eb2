/**
 * The Streams REST API, as IBM Streams, the Streaming Analytics service and our own instance serve
 * it. The public types are those that context-sas may use.
 */
@NullMarked
package io.streamsbeam.context.distributed.internal;

import org.jspecify.annotations.NullMarked;
