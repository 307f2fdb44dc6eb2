package io.streamsbeam.cli.internal.jobs;

import static java.util.Objects.requireNonNullElse;

import io.streamsbeam.base.internal.Members;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.cli.internal.jobs.find.JobFinder;
import io.streamsbeam.cli.internal.jobs.find.ListedJob;
import io.streamsbeam.cli.internal.jobs.show.Durations;
import io.streamsbeam.cli.internal.jobs.show.JobReports;
import io.streamsbeam.cli.internal.shell.ExitStatus;
import io.streamsbeam.cli.internal.shell.PipelineArguments;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.store.internal.DamagedFolder;
import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.store.internal.RemoteFolder;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.internal.JobJson;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "prune",
    description = {
      "Remove finished jobs from this machine, with their logs and metrics.",
      "%nRunning jobs always stay, and so do those that can be resumed, unless --all or --job is"
          + " given. Nothing is removed from a server.%n"
    },
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {"  streams-beam prune --older-than 7d", "  streams-beam prune --job wordcount"})
final class PruneCommand implements Callable<Integer> {
  private final Shell shell;

  @Option(
      names = "--older-than",
      paramLabel = "TIME",
      description = "Only jobs that ended at least this long ago, as in 12h or 7d.")
  private String olderThan = "0s";

  @Option(names = "--job", paramLabel = "ID|NAME", description = "Only this job.")
  private @Nullable String only;

  @Option(names = "--all", description = "Also jobs that can be resumed, with their checkpoints.")
  private boolean all;

  @Option(names = "--dry-run", description = "Show what would be removed, and remove nothing.")
  private boolean dryRun;

  @Option(names = "--json", description = "Print the removed jobs as a JSON array.")
  private boolean json;

  @Mixin private PipelineArguments options = new PipelineArguments();

  PruneCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public Integer call() throws InterruptedException {
    Instant now = shell.clock().instant();
    Instant latest = now.minus(Durations.parse(olderThan, "--older-than"));
    JobFinder finder = new JobFinder(shell, options.arguments());
    List<DamagedFolder> damaged = damaged(finder);
    List<ListedJob> chosen =
        only == null
            ? finished(finder.listKnown())
            : damaged.isEmpty() ? named(finder, only) : List.of();
    List<ListedJob> removed = new ArrayList<>();
    for (ListedJob job : chosen) {
      JobStatus status = job.status();
      boolean old = !requireNonNullElse(status.ended(), status.submitted()).isAfter(latest);
      if (old && (dryRun || remove(job))) {
        removed.add(job);
      }
    }
    for (DamagedFolder folder : damaged) {
      if (!folder.changed().isAfter(latest)) {
        if (!dryRun) {
          folder.remove();
        }
        removed.add(new ListedJob(folder.status(), true, null, null));
      }
    }
    if (json) {
      shell.out().println(Members.array(removed, job -> JobJson.toJson(job.status())));
    } else if (!removed.isEmpty()) {
      shell.out().print(JobReports.table(removed, now, ZoneId.systemDefault()));
    }
    shell.err().println((dryRun ? "Would remove " : "Removed ") + count(removed.size()) + ".");
    return ExitStatus.DONE;
  }

  /** One with a checkpoint may be worth mending, and so counts as one that can be resumed. */
  private List<DamagedFolder> damaged(JobFinder finder) {
    List<DamagedFolder> folders = new ArrayList<>(finder.damaged());
    int before = folders.size();
    if (only != null) {
      String id = UserText.strip(only);
      folders.removeIf(folder -> !folder.id().equals(id));
    } else if (!all && folders.removeIf(folder -> folder.files().hasCheckpoint())) {
      shell
          .err()
          .println(
              "Kept "
                  + count(before - folders.size())
                  + " with a damaged folder and a checkpoint. --all removes those too.");
    }
    return folders;
  }

  private List<ListedJob> finished(List<ListedJob> jobs) {
    List<ListedJob> finished = new ArrayList<>(jobs);
    finished.removeIf(job -> !job.status().state().isTerminal());
    int before = finished.size();
    if (!all && finished.removeIf(job -> job.folder() != null && job.folder().resumable())) {
      String kept = count(before - finished.size());
      shell.err().println("Kept " + kept + " that can be resumed. --all removes those too.");
    }
    return finished;
  }

  /** A remote job of unknown state may be forgotten: its server may be gone for good. */
  private static List<ListedJob> named(JobFinder finder, String idOrName) {
    ListedJob job = finder.findKnown(idOrName);
    if (job.current() && !job.status().state().isTerminal()) {
      throw StreamsException.input(
          "Job %s is still running. First: streams-beam cancel --job %<s"
              .formatted(job.status().id()));
    }
    return List.of(job);
  }

  private boolean remove(ListedJob job) {
    try {
      Optional.ofNullable(job.folder()).ifPresent(JobFolder::remove);
      Optional.ofNullable(job.remembered()).ifPresent(RemoteFolder::remove);
      return true;
    } catch (StreamsException e) {
      // Another process may have resumed or removed it just now.
      shell.warn(String.valueOf(e.getMessage()));
      return false;
    }
  }

  private static String count(int jobs) {
    return jobs + (jobs == 1 ? " job" : " jobs");
  }
}
