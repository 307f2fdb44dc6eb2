package io.streamsbeam.store.internal;

import io.streamsbeam.store.internal.JobFiles.Request;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobMetrics;
import java.io.IOException;
import java.io.OutputStream;

/** A job whose metrics and log are read from a folder, and which takes requests there. */
public abstract class StoredJob implements JobHandle {
  protected final JobFiles files;

  protected StoredJob(JobFiles files) {
    this.files = files;
  }

  public final JobFiles files() {
    return files;
  }

  @Override
  public final JobMetrics metrics() {
    try {
      return StoredMetrics.read(files.metrics());
    } catch (IOException e) {
      throw files.unusable(e);
    }
  }

  /** Skips what has been rotated away, so the result may exceed position plus bytes copied. */
  @Override
  public final long copyLog(long position, OutputStream out) throws IOException {
    return new RotatedLog(files.log()).copy(position, out);
  }

  @Override
  public final void cancel() {
    files.request(Request.CANCEL);
  }

  @Override
  public void drain() {
    files.request(Request.DRAIN);
  }

  /** Deletes the folder of a job that has ended. */
  public abstract void remove();
}
