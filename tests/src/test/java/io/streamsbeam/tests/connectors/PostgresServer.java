package io.streamsbeam.tests.connectors;

import io.streamsbeam.tests.kit.Product;
import io.streamsbeam.tests.kit.Programs;
import io.streamsbeam.tests.kit.Started;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;

/** PostgreSQL on loopback, in a process that ends with the product. */
final class PostgresServer {
  private final Product processes;
  private final Path programs = Programs.require("initdb").toRealPath().getParent();
  private final int port = Ports.free(1).get(0);

  /** Returns once it serves. */
  PostgresServer(Product processes) throws IOException {
    this.processes = processes;
    Path folder = Files.createDirectory(processes.path("postgres"));
    Files.setPosixFilePermissions(folder.getParent(), PosixFilePermissions.fromString("rwx--x--x"));
    Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxrwxrwx"));
    String data = "-D" + folder.resolve("data");
    start("initdb", data, "--no-sync", "--auth=trust", "--username=tester", "--encoding=UTF8")
        .finish()
        .succeeded();
    start("postgres", data, "-F", "-h127.0.0.1", "-p" + port, "--unix_socket_directories=")
        .awaitOutput("ready to accept connections");
  }

  String url() {
    return "jdbc:postgresql://127.0.0.1:" + port + "/postgres?user=tester";
  }

  /** The rows, with | between their values. */
  List<String> run(String sql) {
    return start("psql", "-XAtq", "-h127.0.0.1", "-p" + port, "-Utester", "-c", sql, "postgres")
        .finish()
        .succeeded()
        .out()
        .lines()
        .toList();
  }

  /** PostgreSQL does not run as root. */
  private Started start(String program, String... arguments) {
    List<Object> command = new ArrayList<>();
    if (System.getProperty("user.name").equals("root")) {
      command.addAll(List.of("setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"));
    }
    command.add(programs.resolve(program));
    command.addAll(List.of(arguments));
    return processes.startProgram("env", command.toArray());
  }
}
