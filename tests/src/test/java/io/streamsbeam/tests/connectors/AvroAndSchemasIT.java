package io.streamsbeam.tests.connectors;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.tests.faults.JobUnderTest;
import io.streamsbeam.tests.kit.AppJar;
import io.streamsbeam.tests.kit.Product;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code AvroIO}, schema transforms and {@code GroupIntoBatches}. */
final class AvroAndSchemasIT {
  private static final String AVRO = "--with-deps=avro";

  @Test
  void aDetachedJobJoinsSumsAndBatchesTheAvroFilesOfAnAttachedOne(@TempDir Path folder)
      throws IOException {
    Path jar = AppJar.of(Orders.class).writeTo(folder.resolve("orders.jar"));
    String data = "--folder=" + folder.resolve("data");
    try (Product product = new Product(folder)) {
      product.run("submit", "--jar", jar, AVRO, data, "--parallelWidths=2").succeeded();
      new JobUnderTest(product, "--jar", jar, AVRO, data, "--report", "--parallelWidths=3")
          .run("wait");

      List<String> totals = new ArrayList<>();
      List<String> batches = new ArrayList<>();
      int ordersPerShop = Orders.COUNT / Orders.SHOPS.size();
      for (String shop : Orders.SHOPS) {
        totals.add(shop + " " + total(Orders.SHOPS.indexOf(shop)));
        batches.addAll(
            Collections.nCopies(ordersPerShop / Orders.BATCH, shop + " " + Orders.BATCH));
        batches.add(shop + " " + ordersPerShop % Orders.BATCH);
      }
      assertThat(product.lines("data/totals")).containsExactlyInAnyOrderElementsOf(totals);
      assertThat(product.lines("data/batches")).containsExactlyInAnyOrderElementsOf(batches);
    }
  }

  private static long total(int shop) {
    return LongStream.range(Orders.LEAST_AMOUNT, Orders.COUNT)
        .filter(amount -> amount % Orders.SHOPS.size() == shop)
        .sum();
  }
}
