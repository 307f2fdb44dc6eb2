/**
 * HTTP for both remote contexts: time limits, retries, TLS, tokens, streamed uploads, and messages
 * without secrets. Knows nothing of jobs.
 */
@NullMarked
package io.streamsbeam.context.distributed.internal.http;

import org.jspecify.annotations.NullMarked;
