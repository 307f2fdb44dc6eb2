package io.streamsbeam.engine.internal.run;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * A channel's thread, as the JVM and the system see it.
 *
 * @param stat where Linux tells its state; null on any other system
 */
public record ChannelTask(Thread thread, @Nullable File stat) {
  /** The state follows the id, and a name of up to 15 bytes in brackets. */
  private static final int STATE_WITHIN = 40;

  static ChannelTask ofThisThread() {
    try {
      Path own = Files.readSymbolicLink(Path.of("/proc/thread-self"));
      return new ChannelTask(Thread.currentThread(), new File("/proc/" + own + "/stat"));
    } catch (IOException | UnsupportedOperationException notLinux) {
      return new ChannelTask(Thread.currentThread(), null);
    }
  }

  /** Whether it sleeps, or waits for a lock or another thread. */
  public boolean isParked() {
    return thread.getState() != Thread.State.RUNNABLE;
  }

  /** Whether the system has put it to sleep. The JVM calls a thread that waits for I/O runnable. */
  public boolean isAsleep() {
    if (stat == null) {
      return false;
    }
    try (InputStream in = new FileInputStream(stat)) {
      byte[] line = new byte[STATE_WITHIN];
      for (int i = in.read(line) - 3; i >= 0; i--) {
        if (line[i] == ')') {
          return line[i + 2] == 'S' || line[i + 2] == 'D';
        }
      }
      return false;
    } catch (IOException ended) {
      return false;
    }
  }
}
