package io.streamsbeam.context.distributed;

import static io.streamsbeam.context.standin.Answer.hangUp;
import static io.streamsbeam.context.standin.Answer.json;
import static io.streamsbeam.context.standin.Answer.text;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.context.standin.Answer;
import io.streamsbeam.context.standin.Request;
import io.streamsbeam.context.standin.Submissions;
import io.streamsbeam.sdk.StreamsException.Kind;
import io.streamsbeam.translator.context.JobFailure;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobMetric;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.context.MetricValue;
import io.streamsbeam.translator.internal.JobJson;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What the client sends to a server that says it is a streams-beam instance. */
class OwnInstanceTest extends StandInFixture {
  private static final String JOB = "GET " + JOBS + "/7";

  @BeforeEach
  void serve() {
    server.withInstance(",'streamsBeam':{'protocol':1}");
    server.on(UPLOAD, json("{'bundleId':'b1'}")).on(JOB, job(JobState.RUNNING, null));
  }

  private static Answer job(JobState state, JobFailure failure) {
    JobStatus status = new JobStatus("7", "words", "LOCAL", state, Instant.EPOCH, null, failure);
    return json(
        "{'id':'7','name':'words','streamsBeam':{'metrics':'$/m','log':'$/l','drain':'$/d','status':"
            + JobJson.toJson(status)
            + "}}");
  }

  @Test
  void aSubmitWhoseReplyWasLostIsRepeatedUnderTheSameKey() {
    server.on("POST " + JOBS, hangUp(), json(201, "{'id':'7'}"));
    variables.put("STREAMS_INSTALL", folder.resolve("unused").toString());
    options.put("apiToken", "t0ken");
    Path bundle = Submissions.ourBundle(folder);

    assertThat(submit(bundle).id()).isEqualTo("7");

    assertThat(bundle).hasBinaryContent(server.request(UPLOAD).body());
    List<Request> submits = server.requests("POST " + JOBS);
    assertThat(submits).hasSize(2);
    assertThat(submits.get(0).header("Idempotency-Key"))
        .isNotBlank()
        .isEqualTo(submits.get(1).header("Idempotency-Key"));
    assertThat(submits.get(1).text())
        .contains("\"streamsBeam\":{\"secrets\":{\"apiToken\":\"t0ken\"}}")
        .doesNotContain("s3cret");
  }

  @Test
  void aSubmitStaysInDoubtIfTheServerIsAwayAfterALostReply() {
    server.on("POST " + JOBS, hangUp(), text(429, ""));

    assertThatThrownBy(() -> submit(Submissions.ourBundle(folder)))
        .hasMessageContainingAll("HTTP 429", "The job may have started");
  }

  @Test
  void inputThatTheInstanceRefusesIsTheUsersFault() {
    server.on("POST " + JOBS, json(400, "{'messages':[{'message':'The bundle is damaged.'}]}"));

    assertThatThrownBy(() -> submit(Submissions.foreignBundle(folder)))
        .hasFieldOrPropertyWithValue("kind", Kind.INPUT)
        .hasMessage("The bundle is damaged.");
  }

  @Test
  void aJobTellsItsFailureMetricsAndLog() throws IOException {
    JobMetrics metrics =
        new JobMetrics(
            List.of(new JobMetric("Read", "n", "s", new MetricValue.StringSet(Set.of("a")), null)));
    server.on(JOB, job(JobState.FAILED, new JobFailure("Parse", "bad s3cret", "at x", null)));
    server.on("GET /m", text(200, JobJson.toJson(metrics).toString()));
    server.on("GET /l?position=5", text(200, "rest").header("Streams-Beam-Position", "90"));
    JobHandle job = job("7");

    assertThat(job.status())
        .isEqualTo(
            new JobStatus(
                "7",
                "words",
                "DISTRIBUTED",
                JobState.FAILED,
                Instant.EPOCH,
                null,
                new JobFailure("Parse", "bad ***", "at x", null)));
    assertThat(job.metrics()).isEqualTo(metrics);
    assertThat(log(job, 5)).containsExactly(90L, "rest");
  }

  @Test
  void cancelAndDrainCarryCredentials() {
    server.on("POST /d", text(202, "")).on("DELETE " + JOBS + "/7", text(204, ""));

    job("7").drain();
    job("7").cancel();

    assertThat(server.request("POST /d").header("Authorization")).isEqualTo(BASIC);
    assertThat(server.request("DELETE").header("Authorization")).isEqualTo(BASIC);
  }

  @Test
  void anUnknownIdOrANameFindsNothing() {
    assertThat(context.find("8", parsed())).isEmpty();
    assertThat(context.find("..", parsed())).isEmpty();
  }

  @Test
  void aWaitOutlastsARestartOfTheServerButNotItsEnd() throws InterruptedException {
    JobHandle job = job("7");
    job.status();
    Answer away = text(503, "");
    server.on(JOB, away, away, away, away, away, away, job(JobState.DONE, null));

    assertThat(job.await(Duration.ofDays(1)).state()).isEqualTo(JobState.DONE);

    server.on(JOB, away);
    assertThatThrownBy(() -> job.await(Duration.ofDays(1))).hasMessageContaining("HTTP 503");
  }
}
