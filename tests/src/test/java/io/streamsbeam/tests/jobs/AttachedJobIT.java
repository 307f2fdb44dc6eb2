package io.streamsbeam.tests.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.store.internal.JobFolders;
import io.streamsbeam.tests.kit.AppJar;
import io.streamsbeam.tests.kit.Outcome;
import io.streamsbeam.tests.kit.Product;
import io.streamsbeam.tests.kit.Started;
import io.streamsbeam.translator.context.JobState;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** However an attached job's process ends, the job's record is true. */
class AttachedJobIT {
  @TempDir Path folder;
  private Product product;
  private Path jar;

  @BeforeEach
  void install() throws IOException {
    product = new Product(folder);
    jar = AppJar.of(Ticker.class).writeTo(product.path("app.jar"));
  }

  @AfterEach
  void endProcesses() {
    product.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"exit", "return"})
  void aJobFinishesThoughMainDoesNotWait(String then) {
    product
        .java(
            "-cp",
            Product.TRANSLATION_JAR + ":" + jar,
            Ticker.class.getName(),
            "--runner=StreamsRunner",
            "--ticks=50",
            "--then=" + then)
        .succeeded();

    JobFolder job = onlyJob();
    assertThat(job.status().state()).isEqualTo(JobState.DONE);
    assertThat(product.run("logs", "--job", job.id()).out())
        .contains("tick 49 ")
        .doesNotContain("main speaks");
  }

  @Test
  void aStepThatExitsFailsItsJob() {
    product.run("submit", "--jar", jar, "--step=exit").exitedWith(1);

    assertThat(onlyJob().status().failure().message()).contains("System.exit");
    assertThat(onlyJob().status().failure().step()).isEqualTo("Tick");
    assertThat(onlyJob().status().failure().trace()).contains("Ticker$Tick.process");
  }

  @Test
  void cancelEndsAJobThatIsAttachedElsewhere() {
    Started attached = product.start("submit", "--jar", jar).awaitOutput("tick 1 ");

    product.run("cancel", "--job", onlyJob().id()).succeeded();

    assertThat(attached.finish().err()).contains("cancelled");
    assertThat(onlyJob().status().state()).isEqualTo(JobState.CANCELLED);
  }

  @Test
  void runningOutOfMemorySaysWhatToSet() {
    Outcome outcome = product.run("submit", "--jar", jar, "--step=hoard", "--jvmOptions=-Xmx96m");

    assertThat(outcome.exitedWith(1).err()).contains("Tick", "--jvmOptions=-Xmx");
  }

  @Test
  void anOptionThatTheJvmRefusesLeavesNoJob() {
    product.run("submit", "--jar", jar, "--detach", "--jvmOptions=-Xmx1zz").refused("-Xmx1zz");

    assertThat(new JobFolders(product.home()).list()).isEmpty();
  }

  private JobFolder onlyJob() {
    List<JobFolder> jobs = new JobFolders(product.home()).list();
    assertThat(jobs).hasSize(1);
    return jobs.get(0);
  }
}
