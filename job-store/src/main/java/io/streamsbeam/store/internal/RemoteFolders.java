package io.streamsbeam.store.internal;

import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.store.internal.RemoteFolder.Stored;
import io.streamsbeam.store.internal.remote.Follower;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** The jobs that this machine has sent to other contexts. */
public final class RemoteFolders {
  private final Path root;

  /** The remembered jobs under a {@code $STREAMS_BEAM_HOME}. */
  public RemoteFolders(Path home) {
    this.root = home.toAbsolutePath().resolve("remote-jobs");
  }

  /** Records a job that has just been submitted. An attached one is followed to its end. */
  public RemoteFolder remember(JobHandle job) throws IOException {
    JobFolders.createPrivate(root);
    // Two servers may give the same id, so it cannot name the folder.
    JobFiles files = new JobFiles(Files.createTempDirectory(root, "job-"));
    JobStatus status = job.status();
    RemoteFolder folder =
        new RemoteFolder(files, new Stored(status, job.connection(), job.attached()));
    if (job.attached()) {
      Follower.start(job, folder);
    } else {
      folder.update(status);
    }
    return folder;
  }

  /** The jobs, in no order. One folder that cannot be read does not hide the others. */
  public List<RemoteFolder> list(Consumer<StreamsException> unreadable) {
    List<RemoteFolder> jobs = new ArrayList<>();
    for (Path folder : JobFolders.entries(root)) {
      JobFiles files = new JobFiles(folder);
      try {
        if (Files.exists(files.record())) {
          jobs.add(new RemoteFolder(files, StoredJson.read(files.record(), Stored::of)));
        }
      } catch (IOException e) {
        unreadable.accept(files.unusable(e));
      } catch (StreamsException e) {
        unreadable.accept(e);
      }
    }
    return jobs;
  }
}
