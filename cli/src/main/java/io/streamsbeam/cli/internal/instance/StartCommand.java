package io.streamsbeam.cli.internal.instance;

import io.streamsbeam.base.internal.LogFormat;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.cli.internal.shell.ExitStatus;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.instance.internal.Instance;
import io.streamsbeam.instance.internal.InstanceFolder;
import io.streamsbeam.instance.internal.InstanceProcess;
import io.streamsbeam.instance.internal.InstanceRecord;
import io.streamsbeam.instance.internal.InstanceSettings;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.logging.Handler;
import java.util.logging.Logger;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "start",
    description = {
      "Start the instance, and print how to reach it.",
      "It serves the Streams REST API, the service API, the console, Prometheus metrics and a broker"
          + " for topics. Whoever has its password can run code as you."
    },
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  streams-beam instance start --detach",
      "  streams-beam instance start --port 0 --detach --json",
      "  streams-beam instance start --address 0.0.0.0 --tls-certificate cert.pem --tls-key key.pem"
    })
final class StartCommand implements Callable<Integer> {
  @Option(names = "--detach", description = "Run in the background, and return once it serves.")
  private boolean detach;

  @Option(names = "--json", description = "Print one JSON object, which holds the password.")
  private boolean json;

  @Mixin private SettingsFlags flags = new SettingsFlags();

  private final Shell shell;

  StartCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public Integer call() throws InterruptedException {
    InstanceSettings settings = flags.settings();
    var folder = new InstanceFolder(shell.environment());
    try {
      if (detach) {
        report(folder, new InstanceProcess(folder).start(ownCommand(folder), shell.environment()));
      } else {
        serve(settings, folder);
      }
    } catch (IOException e) {
      throw folder.unusable(e);
    }
    return ExitStatus.DONE;
  }

  /** This JVM's command, for an instance in the foreground. */
  private List<String> ownCommand(InstanceFolder folder) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
    // It writes to a log. The folder is named only so that ps tells instances apart.
    command.addAll(List.of("-Dstreamsbeam.terminals=", "-Dstreamsbeam.instance=" + folder.home()));
    command.addAll(List.of("-jar", System.getProperty("java.class.path"), "instance", "start"));
    command.addAll(flags.arguments());
    return command;
  }

  private void serve(InstanceSettings settings, InstanceFolder folder)
      throws IOException, InterruptedException {
    for (Handler handler : Logger.getLogger("").getHandlers()) {
      handler.setFormatter(new LogFormat());
    }
    Instance instance = Instance.start(settings, shell.environment(), shell.clock());
    Runtime.getRuntime().addShutdownHook(new Thread(() -> close(instance), "instance-stop"));
    report(folder, instance.record());
    shell.out().flush();
    // Only a signal ends it.
    Thread.currentThread().join();
  }

  private void close(Instance instance) {
    try {
      instance.close();
    } catch (IOException e) {
      shell.warn("The instance did not stop cleanly: " + UserPaths.reason(e) + ".");
    }
  }

  private void report(InstanceFolder folder, InstanceRecord record) {
    var report = new InstanceReport(folder, record);
    shell.out().println(json ? report.jsonWithPassword() : report.text());
  }
}
