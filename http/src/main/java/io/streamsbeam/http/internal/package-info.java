/**
 * The client for every HTTP service. {@link io.streamsbeam.http.internal.Transport} holds the
 * policy, and each service extends it with what is its own.
 */
@NullMarked
package io.streamsbeam.http.internal;

import org.jspecify.annotations.NullMarked;
