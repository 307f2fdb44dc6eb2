/** The Prometheus endpoint. */
@NullMarked
package io.streamsbeam.instance.internal.monitor;

import org.jspecify.annotations.NullMarked;
