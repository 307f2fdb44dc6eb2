package io.streamsbeam.cli.internal.submit;

import static io.streamsbeam.base.internal.UserText.quote;

import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.cli.internal.application.Application;
import io.streamsbeam.cli.internal.application.ApplicationArguments;
import io.streamsbeam.cli.internal.application.ExitGuard;
import io.streamsbeam.cli.internal.application.MainEvent;
import io.streamsbeam.cli.internal.application.MainRun;
import io.streamsbeam.cli.internal.shell.ExitStatus;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.internal.ContextChoice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "bundle",
    description = {
      "Pack an application into one file that runs later or elsewhere.",
      "%nThe application's main runs up to its first pipeline.run(), and no job starts. Options of"
          + " type ValueProvider that are left unset become the bundle's parameters. A job"
          + " configuration overlay is written beside the bundle.%n"
    },
    customSynopsis = {
      "streams-beam bundle (--jar FILE | Job.java | pom.xml | CLASSES | q.sql | pipeline.py|.yaml)",
      "                           [-o BUNDLE] [--with-deps=NAMES] [--main-class CLASS] [--option=value...]",
      "                           [-- ARGUMENT...]"
    },
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  streams-beam bundle --jar app.jar -o app.sab --parallelWidths=auto",
      "  streams-beam bundle Job.java --with-deps=kafka",
      "  java -jar app.sab -P input=today.txt"
    })
final class BundleCommand implements Callable<Integer> {
  private final Shell shell;

  @SuppressWarnings("NullAway.Init")
  @Mixin
  private ApplicationArguments arguments;

  @Option(
      names = "-o",
      paramLabel = "BUNDLE",
      description = "The file to write. Default: the application's name with .sab, in this folder.")
  private @Nullable String output;

  @SuppressWarnings("NullAway.Init")
  @Spec
  private CommandSpec spec;

  BundleCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public Integer call() {
    String context = arguments.option("contextType").orElse(ContextChoice.FOR_BUNDLES);
    if (!context.equalsIgnoreCase(ContextChoice.FOR_BUNDLES)) {
      throw StreamsException.input(
          "A bundle belongs to no context. Give --contextType=" + context + " when you submit it.");
    }
    if (output != null && arguments.option("bundleFile").isPresent()) {
      throw StreamsException.input("-o and --bundleFile both name the bundle. Give one of them.");
    }
    ExitGuard guard = new ExitGuard(shell, spec);
    return guard.run(() -> bundle(guard));
  }

  private int bundle(ExitGuard guard) throws InterruptedException, IOException {
    Path file = output == null ? null : UserPaths.parse(output, "-o");
    Application application = arguments.load();
    Path source = arguments.inputFile().orElse(application.jar());
    if (file != null && Files.exists(file) && Files.isSameFile(file, source)) {
      throw StreamsException.input(
          "-o: %s is the %s itself. Choose another name."
              .formatted(quote(file), source.equals(application.jar()) ? "jar" : "application"));
    }
    MainRun main = new MainRun(application, MainRun.Goal.BUNDLE, file, shell);
    main.start(guard);
    MainEvent event = main.next();
    return event instanceof MainEvent.Bundled ? ExitStatus.DONE : main.endedEarly(event);
  }
}
