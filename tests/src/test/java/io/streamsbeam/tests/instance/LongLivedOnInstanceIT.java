package io.streamsbeam.tests.instance;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.tests.jobs.Till;
import io.streamsbeam.tests.jobs.TillFile;
import io.streamsbeam.tests.kit.AppJar;
import io.streamsbeam.tests.kit.Product;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The client has a state folder of its own, as on another machine. */
final class LongLivedOnInstanceIT {
  @Test
  void aJobIsUpdatedSavedStoppedAndResumedThroughTheInstance(@TempDir Path folder)
      throws IOException {
    try (Product server = new Product(folder)) {
      RunningInstance instance = RunningInstance.start(server);
      Product client = server.with("STREAMS_BEAM_HOME", folder.resolve("client-home"));
      TillFile till = new TillFile(server);
      Path jar = AppJar.of(Till.class).writeTo(folder.resolve("till.jar"));
      client
          .run("bundle", "--jar", jar, "-o", "v1.sab", "--jobName=till", "--checkpointMillis=100")
          .succeeded();
      List<String> submit =
          List.of(
              "submit",
              "v1.sab",
              "--detach",
              "--contextType=DISTRIBUTED",
              "--restUrl=" + instance.field("restUrl"),
              "--userName=" + instance.field("userName"),
              "--userPassword=" + instance.field("userPasswordFile"));
      client.run(submit.toArray()).succeeded();
      till.awaitMore("v1");

      client.run("update", "--job", "till", "--jar", jar, "--fixedLength").refused("Count", "seen");
      client.run("update", "--job", "till", "--jar", jar, "--label=v2", "--detach").succeeded();
      till.awaitMore("v2");
      client.run("stop", "--job", "till").succeeded();
      client.run("resume", "--job", "till", "--parallelWidths=Count=2").succeeded();
      till.awaitMore("v2");
      client.run("stop", "--job", "till").succeeded();
      client.run("savepoint", "--job", "till", "-o", "saved").succeeded();

      Files.createDirectory(folder.resolve("empty"));
      client
          .run(Stream.concat(submit.stream(), Stream.of("--from-savepoint=empty")).toArray())
          .refused(folder.resolve("empty").toString(), "damaged");
      client
          .run(Stream.concat(submit.stream(), Stream.of("--from-savepoint=saved")).toArray())
          .succeeded();
      till.awaitMore("v1");
      client.run("stop", "--job", "till").succeeded();
      till.assertExact();
      assertThat(client.run(submit.toArray()).succeeded().err()).doesNotContain("warning");
      assertThat(client.run(submit.toArray()).succeeded().err()).contains("already active");
    }
  }
}
