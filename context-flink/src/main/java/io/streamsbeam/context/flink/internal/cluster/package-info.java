/** A Flink cluster and its jobs as the REST API shows them, and a cluster inside this process. */
@NullMarked
package io.streamsbeam.context.flink.internal.cluster;

import org.jspecify.annotations.NullMarked;
