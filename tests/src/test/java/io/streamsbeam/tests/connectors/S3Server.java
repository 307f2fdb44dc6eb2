package io.streamsbeam.tests.connectors;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.tests.kit.Product;
import io.streamsbeam.tests.kit.Programs;
import io.streamsbeam.tests.kit.Started;
import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** SeaweedFS on loopback, in a process that ends with the product. It checks signatures. */
final class S3Server {
  static final String SECRET = "n0t-for-bundles";

  private static final List<String> PARTS = List.of("master", "volume", "filer", "s3");

  private final List<Integer> ports = Ports.free(2 * PARTS.size());
  private final Started process;

  /** Returns at once. */
  S3Server(Product processes) throws IOException {
    Path program = Programs.require("weed");
    Path folder = Files.createDirectory(processes.path("weed"));
    Files.writeString(
        folder.resolve("s3.json"),
        """
        {"identities": [{"name": "tester", "actions": ["Admin", "Read", "List", "Write"],
          "credentials": [{"accessKey": "tester", "secretKey": "%s"}]}]}"""
            .formatted(SECRET));
    List<String> arguments =
        new ArrayList<>(
            List.of(
                "server",
                "-dir=weed",
                "-ip=127.0.0.1",
                "-ip.bind=127.0.0.1",
                "-master.peers=none",
                "-master.telemetry=false",
                "-master.volumeSizeLimitMB=16",
                "-volume.max=30",
                "-volume.minFreeSpace=0",
                "-filer.localSocket=weed/filer.socket",
                "-s3",
                "-s3.config=weed/s3.json",
                "-s3.port.iceberg=0",
                "-s3.localSocket=weed/s3.socket"));
    for (int i = 0; i < PARTS.size(); i++) {
      arguments.add("-%s.port=%d".formatted(PARTS.get(i), ports.get(i)));
      arguments.add("-%s.port.grpc=%d".formatted(PARTS.get(i), ports.get(PARTS.size() + i)));
    }
    process = processes.startProgram(program, arguments.toArray());
  }

  /** Waits until it serves. The first write makes a bucket. */
  List<String> options() {
    process.awaitOutput("Start Seaweed S3 API Server");
    return List.of(
        "--endpoint=" + address("s3"),
        "--awsRegion=us-east-1",
        """
        --awsCredentialsProvider={"@type":"StaticCredentialsProvider","accessKeyId":"tester","secretAccessKey":"%s"}"""
            .formatted(SECRET));
  }

  /** An object's text, read past S3. */
  String read(String bucketAndKey) throws IOException {
    URI file = URI.create(address("filer") + "/buckets/" + bucketAndKey);
    try (InputStream in = file.toURL().openConnection(Proxy.NO_PROXY).getInputStream()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  private String address(String part) {
    return "http://127.0.0.1:" + ports.get(PARTS.indexOf(part));
  }
}
