/** The Streaming Analytics service's REST API, in both versions. */
@NullMarked
package io.streamsbeam.instance.internal.service;

import org.jspecify.annotations.NullMarked;
