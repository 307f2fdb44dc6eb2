package io.streamsbeam.tests.connectors;

import com.google.common.collect.ImmutableList;
import com.google.common.util.concurrent.internal.InternalFutureFailureAccess;
import io.streamsbeam.tests.kit.AppJar;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.beam.sdk.extensions.avro.io.AvroIO;
import org.apache.beam.sdk.io.kafka.KafkaIO;
import org.apache.commons.compress.compressors.CompressorException;
import org.apache.kafka.clients.consumer.KafkaConsumer;

/** The option that stages a connector's jars, which the product does not ship. */
final class StagedJars {
  static final String AVRO = holding(AvroIO.class, Schema.class, CompressorException.class);

  static final String KAFKA =
      holding(
          KafkaIO.class,
          KafkaConsumer.class,
          AvroIO.class,
          Schema.class,
          CompressorException.class,
          ImmutableList.class,
          InternalFutureFailureAccess.class);

  private StagedJars() {}

  private static String holding(Class<?>... types) {
    return Stream.of(types)
        .map(type -> AppJar.locationOf(type).toString())
        .collect(Collectors.joining(":", "--jarsToStage=", ""));
  }
}
