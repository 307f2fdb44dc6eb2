package io.streamsbeam.cli.internal.submit;

import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.sdk.StreamsException;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "submit",
    description = {
      "Run a jar, a source file, a Maven project, a SQL script or a bundle.",
      "%nPipeline options, the application's own among them, and the arguments after -- reach its"
          + " main unchanged. A LOCAL job stays attached until it ends, and Ctrl-C cancels it.%n"
    },
    customSynopsis = {
      "streams-beam submit (--jar FILE | Job.java | pom.xml | CLASSES | q.sql | pipeline.py|.yaml)",
      "                           [--with-deps=NAMES] [--main-class CLASS] [--detach | --wait] [--json]",
      "                           [--from-savepoint DIR] [--option=value...] [-- ARGUMENT...]",
      "       streams-beam submit BUNDLE [-P NAME=VALUE]... [--job-config FILE] [--detach | --wait]",
      "                           [--json] [--from-savepoint DIR] [--option=value...]"
    },
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  streams-beam submit --jar app.jar --input=in.txt --parallelWidths=auto",
      "  streams-beam submit --jar app.jar --jarsToStage='lib/*.jar' --detach",
      "  streams-beam submit Job.java --with-deps=jdbc,org.postgresql:postgresql:42.7.7",
      "  streams-beam submit pom.xml --main-class Orders",
      "  streams-beam submit q.sql --json",
      "  streams-beam submit pipeline.py --input in.txt --checkpointMillis=1000",
      "  streams-beam submit app.sab -P input=today.txt --wait --json"
    })
final class SubmitCommand extends StartingCommand {
  @Option(
      names = "--from-savepoint",
      order = 3,
      paramLabel = "DIR",
      description = "Start with the state of this savepoint. Steps match by name.")
  private @Nullable String savepoint;

  SubmitCommand(Shell shell) {
    super(shell);
  }

  @Override
  Additions additions() {
    if (savepoint != null && savepoint.isBlank()) {
      throw StreamsException.input("--from-savepoint is empty. Name the savepoint's folder.");
    }
    return new Additions(stateOf(savepoint, null), Map.of());
  }
}
