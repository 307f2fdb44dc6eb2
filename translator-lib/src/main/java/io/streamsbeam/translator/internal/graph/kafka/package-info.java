/**
 * What runs in place of KafkaIO's exactly-once sink. Beam's own draws its writer id while it
 * writes, so a job that dies before its next checkpoint can never resume. These classes load only
 * with KafkaIO.
 */
@NullMarked
package io.streamsbeam.translator.internal.graph.kafka;

import org.jspecify.annotations.NullMarked;
