package io.streamsbeam.context.distributed.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import io.streamsbeam.context.standin.CapturedLog;
import io.streamsbeam.context.standin.FakeTiming;
import io.streamsbeam.http.internal.Body;
import io.streamsbeam.http.internal.Call;
import io.streamsbeam.http.internal.Login;
import io.streamsbeam.sdk.RemoteContextOptions;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class UploadTest {
  private static final long SIZE = 1L << 30;

  private HttpServer server;
  private Path bundle;

  @BeforeEach
  void start(@TempDir Path folder) throws IOException {
    bundle = folder.resolve("big.sab");
    try (RandomAccessFile sparse = new RandomAccessFile(bundle.toFile(), "rw")) {
      sparse.setLength(SIZE);
    }
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.start();
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  private String post(Body body, HttpHandler handler) {
    server.createContext("/", handler);
    String url = "http://127.0.0.1:" + server.getAddress().getPort();
    StreamsTransport transport =
        new StreamsTransport(
            PipelineOptionsFactory.as(RemoteContextOptions.class), new FakeTiming());
    return new RestClient(transport, Login.none(""), url).text(Call.post(url, body));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aGigabyteStreamsThroughASmallHeap(boolean multipart) {
    assertThat(Runtime.getRuntime().maxMemory()).isLessThanOrEqualTo(128 << 20);
    Body body =
        multipart
            ? Body.parts(Body.Part.file("bundle_file", bundle, "application/zip", "big.sab"))
            : Body.file(bundle, "application/x-jar");

    try (CapturedLog log = new CapturedLog()) {
      String received =
          post(
              body,
              exchange -> {
                long count = 0;
                byte[] buffer = new byte[1 << 20];
                for (int n = 0; n >= 0; n = exchange.getRequestBody().read(buffer)) {
                  count += n;
                }
                exchange.sendResponseHeaders(200, 0);
                exchange.getResponseBody().write(Long.toString(count).getBytes(US_ASCII));
                exchange.close();
              });

      assertThat(Long.parseLong(received)).isBetween(SIZE, SIZE + (multipart ? 1000 : 0));
      assertThat(log.text()).contains("Uploading 1074 MB");
    }
  }

  @Test
  void aRefusalInMidUploadIsReportedAsSuch() {
    HttpHandler refuse =
        exchange -> {
          exchange.getRequestBody().readNBytes(1 << 20);
          exchange.sendResponseHeaders(413, -1);
          exchange.close();
        };

    assertThatThrownBy(() -> post(Body.file(bundle, "application/x-jar"), refuse))
        .hasMessageContaining("HTTP 413. The upload is too large");
  }
}
