package io.streamsbeam.tests.benchmark.driver;

import io.streamsbeam.tests.benchmark.loads.LoadApplication;
import io.streamsbeam.tests.benchmark.loads.PlainLoops;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The command of each runner. Flink and DirectRunner get Beam's jars, and none of ours. */
record Commands(Path checkout, int width, ExtraOptions tuning) {
  private static final String JAVA =
      Path.of(System.getProperty("java.home"), "bin", "java").toString();
  private static final String NO_LOGGING =
      "-Dslf4j.provider=org.slf4j.helpers.NOP_FallbackServiceProvider";

  Path target() {
    return checkout.resolve("tests/benchmark/target");
  }

  ProcessBuilder of(Trial trial, Path input, Path output) {
    List<String> command =
        new ArrayList<>(start(trial.runner(), output.resolve("../..").normalize()));
    if (trial.runner() == Runner.LOOP) {
      Stream.of(trial.load(), trial.scale(), input, output).forEach(v -> command.add(v.toString()));
    } else {
      command.add("--load=" + trial.load());
      command.add("--scale=" + trial.scale());
      command.add("--input=" + input);
      command.add("--output=" + output);
      command.addAll(trial.options());
    }
    List<String> jvmOptions = new ArrayList<>(trial.jvmOptions());
    if (trial.runner() == Runner.STREAMS_BEAM) {
      command.addAll(tuning.options());
      jvmOptions.addAll(tuning.jvmOptionsFor(trial.load()));
    } else {
      command.addAll(1, jvmOptions);
    }
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    builder.environment().put("STREAMS_BEAM_JAVA_OPTS", String.join(" ", jvmOptions));
    return builder;
  }

  private List<String> start(Runner runner, Path folder) {
    Path installation = checkout.resolve("packaging/target/streams-beam");
    Path beam = installation.resolve("com.ibm.streams.beam/impl/lib/*");
    Path flink = installation.resolve("com.ibm.streams.beam/contexts/flink/*");
    Path jar = target().resolve("benchmark.jar");
    return switch (runner) {
      case STREAMS_BEAM ->
          List.of(
              installation.resolve("bin/streams-beam").toString(),
              "submit",
              "--jar",
              jar.toString(),
              "--contextType=LOCAL",
              "--parallelWidths=" + width);
      case FLINK -> flink(classPath(jar, beam, flink));
      // Flink's own build of RocksDB must come before ours.
      case FLINK_ROCKSDB ->
          flink(
              classPath(jar, target().resolve("rocksdb/*"), beam, flink),
              "--stateBackend=rocksdb",
              "--stateBackendStoragePath=" + folder.resolve("checkpoints").toUri(),
              "--flinkConfDir=" + checkout.resolve("tests/benchmark/src/flink"));
      case DIRECT ->
          List.of(
              JAVA,
              NO_LOGGING,
              "-cp",
              classPath(jar, beam, target().resolve("direct/*")),
              LoadApplication.class.getName(),
              "--runner=DirectRunner");
      case LOOP -> List.of(JAVA, "-cp", classPath(jar), PlainLoops.class.getName());
    };
  }

  private List<String> flink(String classPath, String... more) {
    List<String> command =
        new ArrayList<>(
            List.of(
                JAVA,
                NO_LOGGING,
                "-cp",
                classPath,
                LoadApplication.class.getName(),
                "--runner=FlinkRunner",
                "--parallelism=" + width,
                "--fasterCopy=true",
                "--objectReuse=true",
                "--maxBundleSize=10000"));
    command.addAll(List.of(more));
    return command;
  }

  private static String classPath(Path... entries) {
    return Stream.of(entries).map(Path::toString).collect(Collectors.joining(File.pathSeparator));
  }
}
