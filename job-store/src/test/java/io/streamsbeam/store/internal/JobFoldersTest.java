package io.streamsbeam.store.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JobFoldersTest {
  @TempDir Path home;
  private JobFolders folders;
  private final List<Process> processes = new ArrayList<>();

  @BeforeEach
  void openFolders() {
    folders = new JobFolders(home);
  }

  @AfterEach
  void endProcesses() {
    processes.forEach(Process::destroyForcibly);
  }

  @Test
  void aNewJobIsStartingAndKeepsItsRecord() {
    try (JobClaim claim = folders.create(Jobs.record("new", true))) {
      JobFolder seen = new JobFolders(home).find(claim.job().id()).orElseThrow();

      assertThat(seen.record()).isEqualTo(Jobs.record("new", true));
      assertThat(seen.status().state()).isEqualTo(JobState.STARTING);
      assertThat(seen.metrics()).isEqualTo(JobMetrics.NONE);
    }
  }

  @Test
  void aKilledJobHasFailedThoughAProcessWithItsIdLives() throws Exception {
    Process process = start(1);
    JobFolder job = folders.find(process.inputReader(UTF_8).readLine()).orElseThrow();
    assertThat(job.status().state()).isEqualTo(JobState.RUNNING);
    assertThat(job.pid()).hasValue(ProcessHandle.current().pid());

    process.destroyForcibly().waitFor();

    assertThat(job.status().state()).isEqualTo(JobState.FAILED);
    assertThat(job.status().failure().message()).contains("killed");
    assertThat(job.status().ended()).isNotNull();
    assertThat(job.pid()).isEmpty();
  }

  @Test
  void processesThatSubmitAtOnceGetDistinctIds() throws Exception {
    List<String> ids = new ArrayList<>();
    for (Process process : List.of(start(20), start(20), start(20))) {
      process.inputReader(UTF_8).lines().limit(20).forEach(ids::add);
    }

    assertThat(ids).hasSize(60).doesNotHaveDuplicates();
    assertThat(folders.list())
        .hasSize(60)
        .allMatch(job -> job.status().state() == JobState.RUNNING);
  }

  @Test
  void theIdOfARemovedJobDoesNotComeBack() throws IOException {
    JobFolder first = Jobs.ended(folders, JobState.DONE, false);
    first.remove();

    assertThat(first.path()).doesNotExist();
    assertThat(Jobs.ended(folders, JobState.DONE, false).id()).isNotEqualTo(first.id());
    assertThatThrownBy(first::status).hasMessageContaining("has been removed");
  }

  @Test
  void aRunningJobCannotBeRemovedOrResumed() {
    try (JobClaim claim = folders.create(Jobs.record("live", true))) {
      assertThatThrownBy(claim.job()::remove).hasMessageContaining("already running");
      assertThatThrownBy(() -> JobClaim.toResume(claim.job()))
          .hasMessageContaining("already running");
    }
  }

  @Test
  void aResumeKeepsARequestToDrain() throws IOException {
    JobFolder job = Jobs.ended(folders, JobState.FAILED, true);
    job.drain();

    JobClaim.toResume(job).close();

    assertThat(job.files().isRequested(JobFiles.Request.DRAIN)).isTrue();
  }

  @Test
  void ofTwoResumesAtOnceOneWins() throws Exception {
    JobFolder job = Jobs.ended(folders, JobState.CANCELLED, true);
    job.cancel();
    Callable<JobClaim> resume = () -> JobClaim.toResume(job);
    ExecutorService threads = Executors.newFixedThreadPool(2);
    List<JobClaim> claims = new ArrayList<>();
    for (Future<JobClaim> attempt : threads.invokeAll(List.of(resume, resume))) {
      try {
        claims.add(attempt.get());
      } catch (ExecutionException e) {
        assertThat(e.getCause()).hasMessageContaining("already running");
      }
    }
    threads.shutdown();

    assertThat(claims).hasSize(1);
    assertThat(job.attempt()).isEqualTo(2);
    assertThat(job.stopRequested()).isFalse();
    claims.forEach(JobClaim::close);
  }

  @Test
  void aResumeThatIsUndoneLeavesTheJobAsItWas() throws IOException {
    JobFolder job = Jobs.ended(folders, JobState.CANCELLED, true);
    JobStatus before = job.status();

    try (JobClaim claim = JobClaim.toResume(job)) {
      claim.undoAfter(new IllegalStateException());
    }

    assertThat(job.status()).isEqualTo(before);
    assertThat(job.resumable()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"DONE,true,nothing to resume", "FAILED,false,--checkpointMillis"})
  void aJobThatCannotBeResumedKeepsNoBundle(JobState state, boolean checkpointed, String reason)
      throws IOException {
    JobFolder job = Jobs.ended(folders, state, checkpointed);

    assertThat(job.files().bundle()).doesNotExist();
    assertThat(job.files().checkpoints()).doesNotExist();
    assertThatThrownBy(() -> JobClaim.toResume(job)).hasMessageContaining(reason);
    assertThat(job.status().state()).isEqualTo(state);
  }

  @Test
  void aDamagedFolderHidesNoOtherJob() throws IOException {
    JobFolder damaged = Jobs.ended(folders, JobState.DONE, false);
    JobFolder whole = Jobs.ended(folders, JobState.DONE, false);
    Files.writeString(damaged.files().state(), "{\"formatVersion\":1,\"attem");
    List<StreamsException> problems = new ArrayList<>();

    assertThat(folders.list(problems::add)).map(JobFolder::id).containsExactly(whole.id());
    assertThat(problems).singleElement().asString().contains("state.json", "damaged");
  }

  @Test
  void anIdCannotLeaveTheJobsFolder() throws IOException {
    JobFolder job = Jobs.ended(folders, JobState.DONE, false);

    assertThat(folders.find("../jobs/" + job.id())).isEmpty();
  }

  @Test
  void aHomeThatCannotBeUsedIsRefusedWithTheVariableToSet() throws IOException {
    JobFolders blocked = new JobFolders(Files.createFile(home.resolve("file")));

    assertThatThrownBy(() -> blocked.create(Jobs.record("new", false)))
        .isInstanceOf(StreamsException.class)
        .hasMessageContaining("STREAMS_BEAM_HOME");
  }

  private Process start(int jobs) throws IOException {
    Process process = Jobs.startInOtherProcess(home, jobs);
    processes.add(process);
    return process;
  }
}
