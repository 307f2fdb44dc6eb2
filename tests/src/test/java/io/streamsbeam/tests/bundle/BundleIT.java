package io.streamsbeam.tests.bundle;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.tests.kit.AppJar;
import io.streamsbeam.tests.kit.Product;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A bundle that a plain java command has made, run without the tool. */
class BundleIT {
  @Test
  void runsWithItsParametersOnceItsSourcesAreGoneButNotOnceAltered(@TempDir Path folder)
      throws IOException {
    try (Product product = new Product(folder)) {
      Path jar = AppJar.of(EchoApp.class).writeTo(product.path("app.jar"));
      Path text = Files.writeString(product.path("a, b.txt"), "staged-line\n");
      product
          .java(
              "-cp",
              Product.TRANSLATION_JAR + File.pathSeparator + jar,
              EchoApp.class.getName(),
              "--runner=StreamsRunner",
              "--contextType=bundle",
              "--poll",
              "--filesToStage={\"a, b.txt\":\"in/c, d.txt\"}")
          .succeeded();
      Files.delete(jar);
      Files.delete(text);
      Path temporary = Files.createDirectory(product.path("tmp"));
      Path ofAKilledProcess = Files.createDirectory(temporary.resolve("streams-beam-scratch-1"));
      Files.createFile(ofAKilledProcess.resolve("lock"));

      String out =
          product
              .java(
                  "-Djava.io.tmpdir=" + temporary,
                  "-jar",
                  "EchoApp.sab",
                  "--job-config",
                  "EchoApp_JobConfig.json",
                  "-P",
                  "tag=a=b,c")
              .succeeded()
              .out();

      assertThat(out).isEqualTo("staged-line a=b,c 2\n");
      assertThat(temporary).isDirectoryNotContaining("glob:**/streams-beam-*");
      product.java("-jar", "EchoApp.sab", "-P", "tags=x").refused("'tags'", "count, tag");

      try (RandomAccessFile bundle =
          new RandomAccessFile(product.path("EchoApp.sab").toFile(), "rw")) {
        bundle.seek(bundle.length() / 2);
        bundle.writeBytes("altered");
      }
      product.java("-jar", "EchoApp.sab").refused("EchoApp.sab", "was altered");
      product.run("submit", "EchoApp.sab").refused("EchoApp.sab", "was altered");
    }
  }
}
