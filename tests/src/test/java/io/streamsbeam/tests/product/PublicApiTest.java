package io.streamsbeam.tests.product;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.tests.kit.Product;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A public type outside an {@code internal} package must keep working in every later release. */
class PublicApiTest {
  private static final Pattern PUBLIC_TYPE =
      Pattern.compile(
          "(?ms)^package io\\.streamsbeam\\.([\\w.]+);.*?^public [\\w @]*?(?:class|interface|enum|record) (\\w+)");

  @Test
  void noTypeJoinsOrLeavesItUnseen() throws IOException {
    List<String> types = new ArrayList<>();
    for (String module : ModulesTest.modules()) {
      types.addAll(publicTypes(module));
    }

    assertThat(types)
        .filteredOn(type -> !type.contains(".internal.") && !type.startsWith("examples."))
        .containsExactlyInAnyOrder(
            "cli.Main",
            "context.bundle.BundleContext",
            "context.distributed.DistributedContext",
            "context.flink.FlinkContext",
            "context.local.LocalContext",
            "context.sas.StreamingAnalyticsContext",
            "sdk.HarnessOptions",
            "sdk.RemoteContextOptions",
            "sdk.Secret",
            "sdk.StreamsException",
            "sdk.StreamsPipelineOptions",
            "sdk.io.SwiftFileSystemOptions",
            "sdk.io.Topic",
            "sdk.io.TopicOptions",
            "translator.StreamsPipelineResult",
            "translator.StreamsRunner",
            "translator.TestStreamsRunner",
            "translator.context.JobFailure",
            "translator.context.JobHandle",
            "translator.context.JobMetric",
            "translator.context.JobMetrics",
            "translator.context.JobState",
            "translator.context.JobStatus",
            "translator.context.MetricValue",
            "translator.context.Program",
            "translator.context.StartingState",
            "translator.context.StreamsContext",
            "translator.context.Submission");
  }

  private static List<String> publicTypes(String module) throws IOException {
    List<String> types = new ArrayList<>();
    try (Stream<Path> files = Files.walk(Product.CHECKOUT.resolve(module + "/src/main/java"))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        Matcher type = PUBLIC_TYPE.matcher(Files.readString(file));
        if (type.find()) {
          types.add(type.group(1) + "." + type.group(2));
        }
      }
    }
    return types;
  }
}
