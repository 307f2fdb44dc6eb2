/** Routes, requests and replies on Jetty, with the limits and the TLS set-up. */
@NullMarked
package io.streamsbeam.instance.internal.http;

import org.jspecify.annotations.NullMarked;
