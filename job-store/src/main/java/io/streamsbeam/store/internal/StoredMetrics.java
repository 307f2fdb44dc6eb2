package io.streamsbeam.store.internal;

import io.streamsbeam.base.internal.AtomicFile;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.internal.JobJson;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A job's latest metrics as a file. It is replaced too often to be synced each time. */
public final class StoredMetrics {
  private StoredMetrics() {}

  public static void write(Path file, JobMetrics metrics) throws IOException {
    AtomicFile.writeTextUnsynced(file, StoredJson.text(JobJson.toJson(metrics)));
  }

  public static JobMetrics read(Path file) throws IOException {
    // A power cut can leave a file that was not synced empty.
    boolean none = !Files.exists(file) || Files.size(file) == 0;
    return none ? JobMetrics.NONE : StoredJson.read(file, JobJson::metrics);
  }
}
