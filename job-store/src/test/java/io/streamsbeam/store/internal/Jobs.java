package io.streamsbeam.store.internal;

import io.streamsbeam.translator.context.JobState;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Job folders for tests. Its {@code main} is a process that runs a job and does nothing. */
final class Jobs {
  private Jobs() {}

  static JobRecord record(String name, boolean checkpointed) {
    return new JobRecord(
        name,
        Instant.parse("2026-01-02T03:04:05.678Z"),
        /* bounded= */ false,
        checkpointed,
        Map.of("owner", "zoë"),
        new JobSetup("/", List.of("-Xmx1g"), "{}", List.of("swiftPassword"), null, null));
  }

  static JobFolder ended(JobFolders folders, JobState state, boolean checkpointed)
      throws IOException {
    try (JobClaim claim = folders.create(record("ended", checkpointed))) {
      JobFiles files = claim.job().files();
      Files.writeString(files.bundle(), "bundle");
      Files.createDirectory(files.checkpoints());
      claim.finish(claim.job().stored().endedAs(state, Instant.now(), null, null));
      return claim.job();
    }
  }

  static Process startInOtherProcess(Path home, int jobs) throws IOException {
    return new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:TieredStopAtLevel=1",
            "-cp",
            System.getProperty("java.class.path"),
            Jobs.class.getName(),
            home.toString(),
            Integer.toString(jobs))
        .redirectError(ProcessBuilder.Redirect.INHERIT)
        .start();
  }

  public static void main(String[] arguments) throws IOException {
    List<JobClaim> claims = new ArrayList<>();
    for (int i = 0; i < Integer.parseInt(arguments[1]); i++) {
      JobClaim claim = new JobFolders(Path.of(arguments[0])).create(record("other", true));
      // The id of a process that outlives this one, as a reused id would be.
      long pid = ProcessHandle.current().parent().orElseThrow().pid();
      claim.store(claim.job().stored().runningAs(pid));
      claims.add(claim);
      System.out.println(claim.job().id());
    }
    System.in.transferTo(OutputStream.nullOutputStream());
    claims.forEach(JobClaim::close);
  }
}
