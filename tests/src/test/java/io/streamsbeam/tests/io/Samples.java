package io.streamsbeam.tests.io;

import com.google.gson.JsonObject;
import io.streamsbeam.tests.kit.Product;
import java.util.List;
import java.util.stream.Stream;

/** Command lines for the sample applications. */
final class Samples {
  private Samples() {}

  static Object[] command(String command, String sample, List<String> context, Object... options) {
    String mainClass = "io.streamsbeam.examples." + sample;
    return Stream.of(
            List.of(command, "--jar", Product.EXAMPLES_JAR, "--main-class", mainClass),
            context,
            List.of(options))
        .flatMap(List::stream)
        .toArray();
  }

  /** Starts an instance, and returns the options that submit to it. */
  static List<String> onNewInstance(Product product) {
    JsonObject instance =
        product
            .run("instance", "start", "--detach", "--port=0", "--json")
            .succeeded()
            .json()
            .getAsJsonObject();
    return List.of(
        "--contextType=DISTRIBUTED",
        "--restUrl=" + instance.get("restUrl").getAsString(),
        "--userName=" + instance.get("userName").getAsString(),
        "--userPassword=" + product.home().resolve("instance/password"));
  }
}
