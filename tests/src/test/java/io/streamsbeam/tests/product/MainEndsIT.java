package io.streamsbeam.tests.product;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import io.streamsbeam.tests.kit.AppJar;
import io.streamsbeam.tests.kit.Outcome;
import io.streamsbeam.tests.kit.Started;
import io.streamsbeam.tests.product.apps.Echo;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** However main ends, the job's record and the exit status tell the truth. */
class MainEndsIT extends ProductTest {
  private Path jar;

  @BeforeEach
  void writeJar() throws IOException {
    jar = write(AppJar.of(Echo.class), "app.jar");
  }

  @ParameterizedTest
  @ValueSource(strings = {"RETURN", "EXIT"})
  void aJobThatMainLeavesStillFinishes(String then) throws IOException {
    submit(jar, "--then=" + then).succeeded();

    assertThat(product.lines("out")).containsExactly("hello");
    assertThat(recordedState()).isEqualTo("DONE");
  }

  @ParameterizedTest
  @ValueSource(strings = {"WAIT", "EXIT"})
  void aFailedStepIsShownOnceWithTheUsersException(String then) {
    Outcome run = submit(jar, "--text=throw", "--then=" + then).exitedWith(1);

    assertThat(run.err())
        .containsOnlyOnce("IllegalArgumentException: cannot take throw")
        .contains("step 'Check", "Echo$Check.process(Echo.java")
        .doesNotContain("io.streamsbeam.engine", "io.streamsbeam.cli");
  }

  @Test
  void aMainThatThrowsTakesItsEndlessJobWithIt() {
    Outcome run = submit(jar, "--endless", "--then=THROW").exitedWith(1);

    assertThat(run.err())
        .contains("main gave up", "Echo.main(")
        .doesNotContain("io.streamsbeam.cli");
    assertThat(recordedState()).isEqualTo("CANCELLED");
  }

  @Test
  void aJobThatMainCancelsIsNoFailure() {
    assertThat(submit(jar, "--endless", "--then=CANCEL").succeeded().err())
        .contains("was cancelled");
  }

  @Test
  void ctrlCCancelsTheJob() throws Exception {
    Started run = product.start("submit", "--jar", jar, "--endless").awaitOutput("submitted");

    run.signal("INT").finish().exitedWith(130);

    assertThat(recordedState()).isEqualTo("CANCELLED");
  }

  @ParameterizedTest
  @ValueSource(strings = {"WAIT", "POLL"})
  void detachPrintsTheIdAloneAndLeavesTheJobRunning(String then) {
    Outcome run = submit(jar, "--endless", "--then=" + then, "--detach").succeeded();

    JsonObject job = recordedJob();
    assertThat(run.out()).isEqualTo(job.get("id").getAsString() + "\n");
    assertThat(run.err()).contains("submitted");
    assertThat(job.get("state").getAsString()).isEqualTo("RUNNING");
  }

  @Test
  void bundleRunsNothingAndDoesNotHangOnAMainThatPolls() {
    product.run("bundle", "--jar", jar, "--then=POLL").succeeded();

    assertThat(product.path("app.sab")).exists();
    assertThat(product.path("out")).doesNotExist();
  }
}
