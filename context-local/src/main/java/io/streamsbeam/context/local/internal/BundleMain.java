package io.streamsbeam.context.local.internal;

import io.streamsbeam.context.local.internal.program.BundleProgram;
import java.nio.file.Path;
import java.util.List;

/** What {@code java -jar app.sab} runs, once the bundle's jars are on the class path. */
public final class BundleMain {
  private BundleMain() {}

  /** Returns the exit status. */
  public static int run(Path bundle, String[] arguments) throws InterruptedException {
    return new BundleProgram(bundle, System.getenv(), System.out, System.err)
        .run(List.of(arguments));
  }
}
