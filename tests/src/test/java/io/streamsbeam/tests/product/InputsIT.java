package io.streamsbeam.tests.product;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.tests.kit.AppJar;
import io.streamsbeam.tests.kit.Outcome;
import io.streamsbeam.tests.kit.Product;
import io.streamsbeam.tests.product.apps.LateScheme;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;

/** What the commands take in place of a jar. */
class InputsIT extends ProductTest {
  @Test
  void aCompileErrorReadsAsJavacsAndNamesTheMissingConnector() throws IOException {
    Files.writeString(
        product.path("Job.java"), "import org.apache.beam.sdk.io.kafka.KafkaIO;\nclass Job {}");

    product
        .run("graph", "Job.java")
        .refused(
            "Job.java:1: error: package org.apache.beam.sdk.io.kafka does not exist\nimport",
            "--with-deps=kafka");
  }

  @Test
  void aFolderOfClassesRunsWithAListedClassPathAndItsJobNamesTheMissingConnector()
      throws IOException {
    String file = LateScheme.class.getName().replace('.', '/') + ".class";
    Files.createDirectories(product.path("classes/" + file).getParent());
    Files.copy(AppJar.locationOf(LateScheme.class).resolve(file), product.path("classes/" + file));
    Files.writeString(
        Files.createDirectory(product.path("my resources")).resolve("listed.txt"), "");
    Files.writeString(product.path("path.txt"), "my resources\r\n");

    Outcome run = product.run("submit", "classes", "--jarsToStage=@path.txt").exitedWith(1);

    assertThat(run.out()).isEqualTo("listed\n");
    assertThat(run.err()).containsOnlyOnce("Add --with-deps=s3.");
  }

  @Test
  void aProjectOfTwoModulesMakesABundleOfItsRuntimeClassPath() throws IOException {
    Path sources = Product.CHECKOUT.resolve("tests/src/test/resources/inputs/shop");
    product.startProgram("cp", "-r", sources, "my shop").finish().succeeded();
    Files.writeString(
        Files.createDirectory(product.path("my shop/.mvn")).resolve("maven.config"),
        "--offline\n-Dmaven.repo.local=" + System.getProperty("localRepository") + "\n");

    product
        .with("PATH", System.getProperty("maven.home") + "/bin:" + System.getenv("PATH"))
        .with("MAVEN_OPTS", "-XX:TieredStopAtLevel=1")
        .run("bundle", "my shop/pom.xml")
        .succeeded();
    product.startProgram("rm", "-r", "my shop").finish().succeeded();
    product.java("-jar", "orders.sab").succeeded();

    assertThat(product.lines("priced")).containsExactly("launched 42");
    try (var bundle = new ZipFile(product.path("orders.sab").toFile())) {
      assertThat(bundle.stream()).noneMatch(entry -> entry.getName().contains("picocli"));
    }
  }
}
