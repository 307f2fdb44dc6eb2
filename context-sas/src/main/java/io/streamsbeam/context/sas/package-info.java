/**
 * The STREAMING_ANALYTICS_SERVICE context. The service's own API starts the instance, builds,
 * submits and cancels; all else about a job is read from the Streams REST API behind it.
 */
@NullMarked
package io.streamsbeam.context.sas;

import org.jspecify.annotations.NullMarked;
