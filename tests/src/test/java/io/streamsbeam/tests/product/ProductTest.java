package io.streamsbeam.tests.product;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import io.streamsbeam.tests.kit.AppJar;
import io.streamsbeam.tests.kit.Outcome;
import io.streamsbeam.tests.kit.Product;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a product with folders of its own. */
abstract class ProductTest {
  /** Jars that the build has copied for these tests. */
  static final Path JARS = Product.CHECKOUT.resolve("tests/target/applications");

  @TempDir Path folder;
  Product product;

  @BeforeEach
  final void openProduct() {
    product = new Product(folder);
  }

  @AfterEach
  final void closeProduct() {
    product.close();
  }

  /** Runs {@code submit --jar} with more arguments. */
  Outcome submit(Path jar, Object... more) {
    return product.run(Stream.concat(Stream.of("submit", "--jar", jar), Stream.of(more)).toArray());
  }

  Path write(AppJar jar, String name) throws IOException {
    return jar.writeTo(product.path(name));
  }

  /** The only job, as a later process sees it. */
  JsonObject recordedJob() {
    JsonArray jobs = product.run("jobs", "--json").succeeded().json().getAsJsonArray();
    assertThat(jobs).hasSize(1);
    return jobs.get(0).getAsJsonObject();
  }

  String recordedState() {
    return recordedJob().get("state").getAsString();
  }
}
