package io.streamsbeam.tests.connectors;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.tests.kit.Outcome;
import io.streamsbeam.tests.kit.Product;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The short names of {@code --with-deps} that no other test uses, each from one source file. */
final class WithDepsIT {
  @TempDir Path folder;
  private Product product;

  @BeforeEach
  void open() {
    product = new Product(folder);
  }

  @AfterEach
  void close() {
    product.close();
  }

  @Test
  void rowsGoFromPostgresToCsvInS3AndBack() throws IOException {
    S3Server s3 = new S3Server(product);
    PostgresServer database = new PostgresServer(product);
    database.run(
        """
        CREATE TABLE orders AS SELECT n, 'Zoë, ' || n % 3 AS shop FROM generate_series(1, 2000) n;
        CREATE TABLE copied (n int, shop text)""");
    Stream<Object> command =
        Stream.of(
            "submit",
            product.input("Warehouse.java"),
            "--with-deps=" + FetchSets.WAREHOUSE,
            "--database=" + database.url(),
            "--parallelWidths=2");

    product.run(Stream.concat(command, s3.options().stream()).toArray()).succeeded();

    assertThat(s3.read("shop/orders-00000-of-00001.csv").lines())
        .hasSize(2001)
        .contains("n,shop", "5,\"Zoë, 2\"");
    assertThat(database.run("TABLE copied ORDER BY n"))
        .hasSize(2000)
        .isEqualTo(database.run("TABLE orders ORDER BY n"));
  }

  @Test
  void rowsGoThroughAnIcebergTableToJson() throws IOException {
    product.run("submit", product.input("Lake.java"), "--with-deps", FetchSets.LAKE).succeeded();

    assertThat(product.path("lake/shop/orders/metadata/v2.metadata.json"))
        .content()
        .contains("append");
    assertThat(product.lines("orders"))
        .containsExactlyInAnyOrder("{\"n\":1,\"shop\":\"a\"}", "{\"n\":2,\"shop\":\"b\"}");
  }

  /** No class is initialized, since Google's libraries would look for credentials. */
  @Test
  void googleCloudStorageResolvesAndLoads() throws Exception {
    Path resolver = Product.INSTALLATION.resolve("com.ibm.streams.beam/impl/resolver");
    List<URL> jars = new ArrayList<>(List.of(Product.TRANSLATION_JAR.toUri().toURL()));
    Outcome answer =
        product.java(
            "-cp",
            resolver + "/*:" + Product.TRANSLATION_JAR,
            FetchSets.RESOLVER,
            resolver.resolve("shipped.txt"),
            "gcs");
    for (String jar : answer.succeeded().out().lines().toList()) {
      jars.add(Path.of(jar).toUri().toURL());
    }

    try (URLClassLoader loader =
        new URLClassLoader(jars.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
      for (String name : List.of("storage.GcsFileSystem", "util.GcsUtil", "options.GcsOptions")) {
        assertThat(
                loader.loadClass("org.apache.beam.sdk.extensions.gcp." + name).getDeclaredMethods())
            .isNotEmpty();
      }
    }
  }
}
