/** Not a part of Beam: see {@link io.streamsbeam.translator.internal.KafkaRunnerCheck}. */
@NullMarked
package org.apache.beam.runners.flink.streamsbeam.internal;

import org.jspecify.annotations.NullMarked;
