package io.streamsbeam.tests.remote;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.tests.kit.Product;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Follows the manual's page on writing a context, with the code and the commands that it shows. */
class ThirdPartyContextIT {
  private static String block(String language) throws IOException {
    String page = Files.readString(Product.CHECKOUT.resolve("docs/writing-a-context.md"));
    int start = page.indexOf('\n', page.indexOf("```" + language));
    return page.substring(start, page.indexOf("```", start));
  }

  @Test
  void aJarInTheFolderIsAContextForSubmitAndForJobCommands(@TempDir Path folder)
      throws IOException {
    try (Product product = new Product(folder)) {
      Files.writeString(product.path("ShelfContext.java"), block("java"));
      product
          .with("STREAMS_RUNNER_HOME", Product.INSTALLATION)
          .with("PATH", Product.JAVA.getParent() + File.pathSeparator + System.getenv("PATH"))
          .startProgram("sh", "-ec", block("sh"))
          .finish()
          .succeeded();

      Path app = Greeter.install(product);
      String id =
          product
              .run("submit", "--jar", app, "--detach", "--contextType=shelf", Greeter.STAGING)
              .succeeded()
              .out()
              .strip();

      long size = Files.size(product.path("shelf/" + id + ".sab"));
      assertThat(product.run("metrics", "--job", id, "--format", "prometheus").succeeded().out())
          .containsPattern("Shelve.*bytes.* " + size);
    }
  }
}
