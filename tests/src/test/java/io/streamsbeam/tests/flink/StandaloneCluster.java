package io.streamsbeam.tests.flink;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.streamsbeam.tests.kit.Product;
import io.streamsbeam.tests.kit.Started;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.awaitility.Awaitility;

/**
 * A job manager and two task managers of two slots, each a process on loopback. Like a cluster from
 * Flink's own distribution, they have no jar of Beam's or ours.
 */
final class StandaloneCluster implements AutoCloseable {
  private static final Path TOOLKIT = Product.INSTALLATION.resolve("com.ibm.streams.beam");
  private static final Path LOG4J = Product.CHECKOUT.resolve("tests/target/flink-logging/*");
  private static final String NOT_FLINKS =
      "(beam-|streams-|jamm|args4j|byte-buddy|jackson|joda|classgraph|opentelemetry|slf4j).*";

  private static final String CONFIGURATION =
      """
      jobmanager.rpc.address: 127.0.0.1
      jobmanager.rpc.port: %d
      jobmanager.bind-host: 127.0.0.1
      rest.address: 127.0.0.1
      rest.bind-address: 127.0.0.1
      rest.bind-port: 0
      taskmanager.host: 127.0.0.1
      taskmanager.bind-host: 127.0.0.1
      taskmanager.numberOfTaskSlots: 2
      taskmanager.cpu.cores: 1
      taskmanager.memory.task.heap.size: 384m
      taskmanager.memory.task.off-heap.size: 0
      taskmanager.memory.managed.size: 64m
      taskmanager.memory.network.min: 32m
      taskmanager.memory.network.max: 32m
      taskmanager.memory.framework.heap.size: 128m
      taskmanager.memory.framework.off-heap.size: 128m
      taskmanager.memory.jvm-metaspace.size: 256m
      taskmanager.memory.jvm-overhead.min: 128m
      taskmanager.memory.jvm-overhead.max: 128m
      heartbeat.interval: 1s
      heartbeat.timeout: 5min
      pekko.ask.timeout: 5min
      execution.checkpointing.savepoint-dir: %s
      web.refresh-interval: 200ms
      cluster.registration.max-timeout: 1s
      cluster.registration.error-delay: 500ms
      """;

  private static final String LOGGING =
      """
      rootLogger.level = INFO
      rootLogger.appenderRef.file.ref = File
      appender.file.name = File
      appender.file.type = File
      appender.file.fileName = ${sys:log.file}
      appender.file.layout.type = PatternLayout
      appender.file.layout.pattern = %d %p %c - %m%n
      """;

  private final Path folder;
  private int port;
  private final List<Process> processes = new ArrayList<>();

  StandaloneCluster(Path folder) {
    this.folder = folder;
  }

  /** Starts the processes, whose PATH begins with {@code programs}, on ports of their choice. */
  void start(Path programs) throws IOException {
    Files.writeString(folder.resolve("log4j.properties"), LOGGING);
    Files.writeString(folder.resolve("config.yaml"), configuration(0));
    start("jm", "entrypoint.StandaloneSessionClusterEntrypoint", programs);
    int rpcPort = loggedPort("Actor system started at pekko.tcp://flink@");
    Files.writeString(folder.resolve("config.yaml"), configuration(rpcPort));
    start("tm1", "taskexecutor.TaskManagerRunner", programs);
    start("tm2", "taskexecutor.TaskManagerRunner", programs);
    port = loggedPort("Rest endpoint listening at ");
    await(() -> get("/overview").get("slots-available").getAsInt() == 4);
  }

  private String configuration(int rpcPort) {
    return CONFIGURATION.formatted(rpcPort, folder.resolve("savepoints").toUri());
  }

  private int loggedPort(String words) throws IOException {
    Pattern line = Pattern.compile(words + "[\\w.]+:(\\d+)\n");
    await(() -> line.matcher(logs()).find());
    return Integer.parseInt(line.matcher(logs()).results().findFirst().orElseThrow().group(1));
  }

  private void start(String name, String mainClass, Path programs) throws IOException {
    Path home = Files.createDirectories(folder.resolve(name));
    Path log = folder.resolve(name + ".log");
    ProcessBuilder builder =
        new ProcessBuilder(
                Product.JAVA.toString(),
                "-XX:+UseSerialGC",
                "-Xmx512m",
                "--add-opens=java.base/java.lang=ALL-UNNAMED",
                "--add-opens=java.base/java.util=ALL-UNNAMED",
                "-Djava.io.tmpdir=" + home,
                "-Dlog.file=" + log,
                "-Dlog4j.configurationFile=" + folder.resolve("log4j.properties"),
                "-cp",
                classPath(),
                "org.apache.flink.runtime." + mainClass,
                "--configDir",
                folder.toString())
            .directory(home.toFile())
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve(name + ".out").toFile());
    builder.environment().put("PATH", programs + File.pathSeparator + System.getenv("PATH"));
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    builder
        .environment()
        .put("STREAMS_BEAM_JAVA_OPTS", String.join(" ", Product.QUICK_START) + " -XX:+UseSerialGC");
    builder.command().addAll(1, Product.QUICK_START);
    processes.add(builder.start());
  }

  private static String classPath() throws IOException {
    try (Stream<Path> flink = Files.list(TOOLKIT.resolve("contexts/flink"));
        Stream<Path> shared = Files.list(TOOLKIT.resolve("impl/lib"))) {
      return Stream.concat(flink, shared)
          .filter(jar -> !jar.getFileName().toString().matches(NOT_FLINKS))
          .map(Path::toString)
          .sorted()
          .collect(Collectors.joining(File.pathSeparator, "", File.pathSeparator + LOG4J));
    }
  }

  void await(Callable<Boolean> condition) {
    Awaitility.await()
        .atMost(Started.PATIENCE)
        .pollInterval(Duration.ofMillis(300))
        .failFast(
            () -> {
              if (!processes.get(0).isAlive()) {
                throw new AssertionError("The job manager has ended:\n" + logs());
              }
            })
        .ignoreExceptionsInstanceOf(IOException.class)
        .until(condition);
  }

  long completedCheckpoints(String job) throws IOException {
    return get("/jobs/" + job + "/checkpoints")
        .getAsJsonObject("counts")
        .get("completed")
        .getAsLong();
  }

  String option() {
    return "--flinkMaster=127.0.0.1:" + port;
  }

  JsonObject get(String path) throws IOException {
    try (InputStream in = URI.create("http://127.0.0.1:" + port + path).toURL().openStream()) {
      return JsonParser.parseString(new String(in.readAllBytes(), StandardCharsets.UTF_8))
          .getAsJsonObject();
    }
  }

  List<Long> taskManagerPids() {
    return processes.stream().skip(1).map(Process::pid).toList();
  }

  void kill(long pid) {
    processes.stream()
        .filter(process -> process.pid() == pid)
        .forEach(process -> process.destroyForcibly().onExit().join());
  }

  /** Moves what each task manager has logged so far to a file "NAME.log.1", as logrotate does. */
  void rollLogsOver() throws IOException {
    for (String name : List.of("tm1.log", "tm2.log")) {
      Files.copy(folder.resolve(name), folder.resolve(name + ".1"));
      Files.write(folder.resolve(name), new byte[0]);
    }
  }

  void deleteRolledLogs() throws IOException {
    Files.delete(folder.resolve("tm1.log.1"));
    Files.delete(folder.resolve("tm2.log.1"));
  }

  /** What all three processes have logged and printed. */
  String logs() throws IOException {
    StringBuilder text = new StringBuilder();
    for (String name : List.of("jm", "tm1", "tm2")) {
      for (String suffix : List.of(".log.1", ".log", ".out")) {
        Path file = folder.resolve(name + suffix);
        if (Files.exists(file)) {
          text.append(new String(Files.readAllBytes(file), StandardCharsets.UTF_8));
        }
      }
    }
    return text.toString();
  }

  @Override
  public void close() {
    for (Process process : processes) {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly().onExit().join();
    }
  }
}
