/** The FLINK context: hands a job to Beam's Flink runner, on a cluster or in this process. */
@NullMarked
package io.streamsbeam.context.flink;

import org.jspecify.annotations.NullMarked;
