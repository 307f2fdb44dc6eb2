package io.streamsbeam.cli.internal.application;

import io.streamsbeam.cli.internal.input.PortablePart;
import io.streamsbeam.cli.internal.input.WithDeps;
import io.streamsbeam.cli.internal.shell.ExitStatus;
import io.streamsbeam.cli.internal.shell.PipelineArguments;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.staging.internal.MadeJars;
import io.streamsbeam.translator.context.Submission;
import io.streamsbeam.translator.internal.PipelineSubmission;
import io.streamsbeam.translator.internal.RunnerHost;
import io.streamsbeam.translator.internal.Submitter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "job-server",
    description = {
      "Serve Beam's Job API, by which a pipeline of any SDK runs on the engine.",
      "%nIt listens on 127.0.0.1 only. Beam's clients send no credentials, so every user of this"
          + " machine can run code as you while it runs. The same port expands Java's transforms."
          + " Pipeline options apply to every job, and jobs end with the server.%n"
    },
    customSynopsis = "streams-beam job-server [--port N] [--with-deps NAMES] [--option=value...]",
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  streams-beam job-server --with-deps=kafka",
      "  python count.py --runner=PortableRunner --job_endpoint=localhost:8099 \\",
      "      --environment_type=LOOPBACK"
    })
final class JobServerCommand implements Callable<Integer> {
  private final Shell shell;

  @Option(names = "--port", paramLabel = "N", description = "Default: 8099. 0 takes a free one.")
  private int port = 8099;

  @Option(
      names = "--with-deps",
      paramLabel = "NAMES",
      description = "The jars that have Java's transforms, as for submit.")
  private List<String> deps = new ArrayList<>();

  /** For Python's runner class: the file that gets a private endpoint, in place of the port. */
  @Option(names = "--private", hidden = true)
  private @Nullable Path endpointFile;

  @Mixin private PipelineArguments pipeline = new PipelineArguments();

  JobServerCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public Integer call() throws IOException {
    if (port < 0 || port > 0xFFFF) {
      throw StreamsException.input("--port must be from 0 to 65535, not " + port + ".");
    }
    List<Path> jars = new ArrayList<>(MadeJars.once("job-server", JobServerCommand::ownJars));
    jars.addAll(new WithDeps(shell).jars(WithDeps.words(deps)));
    List<String> arguments = new ArrayList<>(pipeline.arguments());
    arguments.add(
        0, endpointFile == null ? String.valueOf(port) : endpointFile.toAbsolutePath().toString());
    Application server =
        Application.load(
            new ApplicationJar(jars.get(0), PortablePart.SERVER_MAIN),
            jars.subList(1, jars.size()),
            arguments,
            new RawOptions(arguments),
            List.of("--port", "--with-deps"),
            shell);
    PipelineSubmission.Flags flags = new PipelineSubmission.Flags(server.jars(), false, null);
    RunnerHost.CURRENT.set(
        (job, options) -> {
          Submission submission = new PipelineSubmission(job, options, shell.environment(), flags);
          return new RunnerHost.Submitted(
              Submitter.submit(submission, Submitter.contextFor(submission)), use -> {});
        });
    try {
      server.callMain();
    } catch (Throwable e) {
      throw server.faults().explain(e);
    }
    return ExitStatus.DONE;
  }

  private static List<Path> ownJars() {
    try {
      return PortablePart.jars("job");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
