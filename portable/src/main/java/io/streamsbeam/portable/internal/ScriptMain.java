package io.streamsbeam.portable.internal;

import com.google.gson.Gson;
import io.streamsbeam.base.internal.AtomicFile;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.portable.internal.jobs.JobEndpoint;
import io.streamsbeam.portable.internal.jobs.JobOptions;
import io.streamsbeam.portable.internal.launch.Launched;
import io.streamsbeam.portable.internal.launch.PythonPool;
import io.streamsbeam.portable.internal.launch.PythonProgram;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.translator.internal.Logging;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Runs a Python script or a YAML file as the application of a command, and takes the jobs that it
 * submits.
 */
public final class ScriptMain {
  private static final int BAD_USAGE = 2;

  private ScriptMain() {}

  /** The first argument is the file. Of the others, the script gets all but the runner's own. */
  public static void main(String[] given) throws IOException, InterruptedException {
    Path file = Path.of(given[0]);
    List<String> arguments =
        Stream.of(given)
            .skip(1)
            .filter(argument -> !argument.equals("--runner=StreamsRunner"))
            .toList();
    String python = PythonProgram.chosenIn(arguments);
    boolean yaml = !UserPaths.fileName(file).toLowerCase(Locale.ROOT).endsWith(".py");

    // Python imports Beam while this JVM loads its own.
    PythonProgram program = new PythonProgram(python);
    if (yaml) {
      Files.writeString(program.file("yaml"), UserText.read(file, "The pipeline"));
    }
    PythonPool pool = PythonPool.expect(python, program);
    Process process =
        program.start(
            yaml ? "yaml" : "script", List.of(file.toString()), ProcessBuilder.Redirect.INHERIT);
    Runtime.getRuntime().addShutdownHook(new Thread(process::destroyForcibly));
    List<Thread> relays =
        List.of(
            PythonProgram.relay(process.getInputStream(), () -> System.out),
            PythonProgram.relay(process.getErrorStream(), () -> System.err));

    Set<String> names = JobOptions.names();
    Map<Boolean, List<String>> ours =
        arguments.stream()
            .collect(
                Collectors.partitioningBy(
                    argument ->
                        argument.startsWith("--") && names.contains(JobOptions.nameOf(argument))));
    JobOptions options =
        new JobOptions(
            ours.getOrDefault(true, List.of()),
            UserPaths.fileName(file).replaceFirst("\\.[^.]*$", ""),
            /* choosesContext= */ true);
    Logging.translating(options.parse(List.of()));
    AtomicFile.writeText(program.file("arguments"), new Gson().toJson(ours.get(false)));
    JobEndpoint endpoint = JobEndpoint.privateTo(program.file("endpoint"), options);

    int status = process.waitFor();
    PythonProgram.awaitRelays(relays);
    pool.abandon();
    Optional<? extends RuntimeException> refusal = program.refusal();
    if (status != 0) {
      throw Stream.<RuntimeException>concat(endpoint.refusal().stream(), refusal.stream())
          .findFirst()
          .orElseGet(() -> failure(file, status));
    }
    if (!endpoint.hasJobs()
        && arguments.stream().noneMatch(argument -> argument.startsWith("--help"))) {
      throw StreamsException.input(
          UserText.quote(file)
              + " ended without running a pipeline on this runner. It must name no other runner, or be given --runner=streams_beam.StreamsRunner.");
    }
  }

  private static StreamsException failure(Path file, int status) {
    return new StreamsException(
        status == BAD_USAGE ? StreamsException.Kind.INPUT : StreamsException.Kind.FAILED,
        UserText.quote(file) + " " + new Launched.End(status, "").describe(),
        null);
  }
}
