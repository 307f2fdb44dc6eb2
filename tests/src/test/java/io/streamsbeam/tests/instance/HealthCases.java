package io.streamsbeam.tests.instance;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.tests.kit.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** Where the time goes, and what a job tells when asked. */
abstract class HealthCases {
  private final Desk desk;
  private final Browser browser;

  HealthCases(Desk desk) {
    this.desk = desk;
    this.browser = desk.browser;
  }

  @BeforeEach
  void openTheRefinery() {
    desk.open(desk.refinery);
  }

  @Test
  void promtoolAcceptsThePrometheusEndpoint() throws Exception {
    Path promtool = Programs.require("promtool");
    String url = desk.instance.field("metricsUrl");
    browser.eventually(() -> assertThat(desk.instance.get(url)).contains("name=\"barrels\""));
    Path scrape = Files.writeString(desk.product.path("scrape"), desk.instance.get(url));

    desk.product
        .startProgram("sh", "-c", "\"$0\" check metrics <\"$1\"", promtool, scrape)
        .finish()
        .succeeded();
  }

  @Test
  void theSlowestStepIsMarkedAndEachBoxHasItsShare() throws IOException {
    browser.awaitText(".tiles", "SLOWEST STEP\\s+Slow\\s+\\d+% of the time, waiting");
    browser.find(".tile b button").click();

    browser.awaitText(".selected.slowest[data-path^=Slow]", "slowest [1-9]\\d+%");
    browser.awaitText(".details", "Waiting\\s+[1-9][0-9. min]* s");
    assertThat(browser.count(".slowest")).isOne();
    browser.photograph("slowest");
    browser.hover(".box[data-path^=Grade]");
    browser.awaitText(".box[data-path^=Grade]", "time <?\\d%");
  }

  @Test
  void theBacklogTheWatermarkAndTheLastCheckpointAreShown() {
    browser.awaitText(
        ".tiles",
        "BACKLOG\\s+[1-9][0-9.]* [kM]B",
        "WATERMARK\\s+\\d{4} d \\d+ h behind\\s+held by Flood",
        "LAST CHECKPOINT\\s+\\d+ s ago\\s+[1-9][0-9.]* k?B in \\d");
    browser.hover(".box[data-path^=Flood]");
    browser.awaitText(".box[data-path^=Flood]", "backlog [1-9]");
  }

  @Test
  void aStepIsSampledWhenAskedAndThePageKeepsNothing() throws IOException {
    browser.find(".box[data-path^=Grade]").sendKeys(Keys.ENTER);
    browser.find("[data-sample]").click();

    browser.awaitText(".samples", "(?s)(KV\\{[0-4], \\d+}.*){10}", "Timestamp");
    browser.photograph("sample");
    browser.actions().sendKeys(Keys.ESCAPE).perform();
    browser.eventually(() -> assertThat(browser.count(".samples")).isZero());
  }

  @Test
  void aFlameGraphIsRecordedShownAndDownloaded() throws IOException {
    browser.find("[data-flame-graph]").click();

    assertThat(browser.frameText()).contains("Slow", "Refinery");
    browser.photograph("flame-graph");
    browser.find(".probe a").click();
    Path page = desk.product.path("downloads/job-" + desk.refinery + "-flame-graph.html");
    browser.eventually(() -> assertThat(page).content().contains("Slow"));
  }
}
