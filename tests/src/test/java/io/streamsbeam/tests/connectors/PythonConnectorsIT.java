package io.streamsbeam.tests.connectors;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.tests.kit.BeamPython;
import io.streamsbeam.tests.kit.Product;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** Java's connectors and SQL in a Python script, with neither Docker nor Beam's jars for them. */
@EnabledIfSystemProperty(named = "python.all", matches = "true")
class PythonConnectorsIT {
  @TempDir Path folder;
  @TempDir Path brokerFolder;

  @Test
  void salesGoThroughKafkaAndSqlIntoADatabase() throws Exception {
    try (Product product = BeamPython.in(folder);
        KafkaBroker broker = new KafkaBroker(brokerFolder)) {
      broker.start();

      product.run("submit", "connectors.py", broker.address()).refused("Add --with-deps=kafka");
      String out =
          product
              .run("submit", "connectors.py", broker.address(), "--with-deps=" + FetchSets.SHOP)
              .succeeded()
              .out();

      // Beam's JdbcUtil prints a line of its own.
      assertThat(out.lines())
          .filteredOn(line -> line.startsWith("item"))
          .containsExactlyInAnyOrder("item0=1683", "item1=1617", "item2=1650");
    }
  }
}
