package io.streamsbeam.cli.internal;

import java.util.Arrays;
import java.util.List;

/** The subcommands, in the order in which help lists them. */
final class Subcommands {
  /**
   * A picocli command. Its class is named as text, so that a run loads only the command it needs.
   *
   * @param className relative to this package
   */
  record Entry(String name, String className) {
    Class<?> load() {
      try {
        return Class.forName(Subcommands.class.getPackageName() + "." + className);
      } catch (ClassNotFoundException e) {
        throw new IllegalStateException("The installation lacks the command " + name, e);
      }
    }
  }

  private static final Entry[] ALL = {
    // Applications
    new Entry("submit", "submit.SubmitCommand"),
    new Entry("bundle", "submit.BundleCommand"),
    new Entry("inspect", "inspect.InspectCommand"),
    new Entry("graph", "graph.GraphCommand"),

    // Jobs
    new Entry("jobs", "jobs.JobsCommand"),
    new Entry("status", "jobs.JobStatusCommand"),
    new Entry("profile", "jobs.ProfileCommand"),
    new Entry("sample", "jobs.SampleCommand"),
    new Entry("metrics", "jobs.MetricsCommand"),
    new Entry("logs", "jobs.LogsCommand"),
    new Entry("wait", "jobs.WaitCommand"),
    new Entry("cancel", "jobs.CancelCommand"),
    new Entry("stop", "jobs.StopJobCommand"),
    new Entry("resume", "jobs.ResumeCommand"),
    new Entry("update", "submit.UpdateCommand"),
    new Entry("savepoint", "jobs.SavepointCommand"),
    new Entry("prune", "jobs.PruneCommand"),

    // The instance
    new Entry("instance", "instance.InstanceCommand"),

    // Other SDKs
    new Entry("job-server", "application.JobServerCommand"),

    // The tool itself
    new Entry("completion", "help.CompletionCommand"),
  };

  private Subcommands() {}

  static boolean has(String name) {
    return Arrays.stream(ALL).anyMatch(entry -> entry.name().equals(name));
  }

  /** The subcommand that the arguments name, or all of them when help may have to list them. */
  static List<Entry> neededFor(List<String> arguments) {
    for (String argument : arguments) {
      if (argument.equals("--verbose")) {
        continue;
      }
      for (Entry entry : ALL) {
        if (entry.name().equals(argument) && !argument.equals("completion")) {
          return List.of(entry);
        }
      }
      break;
    }
    return List.of(ALL);
  }
}
