package io.streamsbeam.context.flink.internal.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HarnessCommandTest {
  private final ByteArrayOutputStream output = new ByteArrayOutputStream();

  private int run(String... arguments) throws Exception {
    PrintStream both = new PrintStream(output, true, UTF_8);
    return HarnessCommand.run(List.of(arguments), both, both);
  }

  @ParameterizedTest
  @CsvSource({
    "--id=1, 'Give --worker_pool, or --id and --provision_endpoint'",
    "pool, Unexpected argument 'pool'",
    "--worker-pool --prot=1, Did you mean port?",
    "--worker_pool --port 70000, --port must be from 0 to 65535"
  })
  void badUsageNamesItsCause(String arguments, String message) throws Exception {
    assertThat(run(arguments.split(" ", -1))).isEqualTo(2);
    assertThat(output.toString(UTF_8)).contains(message);
  }

  @Test
  void aPoolRefusesAPortThatIsTaken() throws Exception {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      assertThat(run("--worker_pool", "--port=" + taken.getLocalPort())).isEqualTo(2);
      assertThat(output.toString(UTF_8))
          .contains("cannot listen on 127.0.0.1:" + taken.getLocalPort());
    }
  }
}
