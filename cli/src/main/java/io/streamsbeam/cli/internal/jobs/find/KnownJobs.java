package io.streamsbeam.cli.internal.jobs.find;

import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.store.internal.DamagedFolder;
import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.store.internal.JobFolders;
import io.streamsbeam.store.internal.RemoteFolder;
import io.streamsbeam.store.internal.RemoteFolders;
import io.streamsbeam.translator.context.JobStatus;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** The jobs of which this machine has a folder. No server is asked. */
final class KnownJobs {
  private final JobFolders own;
  private final RemoteFolders remote;
  private final Consumer<StreamsException> unreadable;

  KnownJobs(Path home, Consumer<StreamsException> unreadable) {
    this.own = new JobFolders(home);
    this.remote = new RemoteFolders(home);
    this.unreadable = unreadable;
  }

  /** Oldest first. */
  List<ListedJob> list(Place place) {
    Map<String, ListedJob> running = new LinkedHashMap<>();
    for (JobFolder folder : own.list(unreadable)) {
      listed(folder).ifPresent(job -> running.put(folder.id(), job));
    }
    List<ListedJob> jobs = new ArrayList<>();
    // With --contextType=LOCAL, the jobs of an instance on this machine show as folders too.
    if (place.contextName().isEmpty() || place.namesOtherContext()) {
      for (RemoteFolder sent : remote.list(unreadable)) {
        jobs.add(remembered(sent, running));
      }
    }
    jobs.addAll(running.values());
    jobs.removeIf(job -> !place.admits(job.status().context()));
    jobs.sort(Comparator.comparing(job -> job.status().submitted()));
    return jobs;
  }

  List<DamagedFolder> damaged() {
    return own.damaged();
  }

  /** Refuses a job whose folder is there but cannot be read, with the reason. */
  void checkReadable(String id) {
    own.find(id).ifPresent(JobFolder::status);
  }

  private Optional<ListedJob> listed(JobFolder folder) {
    try {
      return Optional.of(ListedJob.of(folder));
    } catch (StreamsException e) {
      unreadable.accept(e);
      return Optional.empty();
    }
  }

  /** A job that was sent to an instance on this machine has two folders, and is listed once. */
  private static ListedJob remembered(RemoteFolder sent, Map<String, ListedJob> running) {
    JobStatus last = sent.status();
    ListedJob twin = running.get(last.id());
    if (twin == null || !twin.status().submitted().equals(last.submitted())) {
      return new ListedJob(last, sent.embedded() || last.state().isTerminal(), null, sent);
    }
    running.remove(last.id());
    JobStatus now = twin.status();
    return new ListedJob(
        new JobStatus(
            now.id(),
            now.name(),
            last.context(),
            now.state(),
            now.submitted(),
            now.ended(),
            now.failure()),
        true,
        twin.folder(),
        sent);
  }
}
