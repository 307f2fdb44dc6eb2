package io.streamsbeam.tests.instance;

import static io.streamsbeam.tests.instance.Refinery.MARKUP;
import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.store.internal.Overdue;
import io.streamsbeam.store.internal.Restarts;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.regex.Pattern;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

/** Failures, frozen processes, and the ways to end a job. Each case leaves the next its jobs. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
abstract class TroubleCases {
  private final Desk desk;
  private final Browser browser;

  TroubleCases(Desk desk) {
    this.desk = desk;
    this.browser = desk.browser;
  }

  @Test
  @Order(1)
  void aJobThatFailsAgainAndAgainShowsWhyAndStaysCancelled() throws Exception {
    String id = desk.chain();
    desk.open(id);
    Files.createFile(desk.trigger);
    browser.awaitText(".heading", "Restarted");
    browser.awaitText(".failure", "Attempt 1 failed .* in Step150", "has been restarted");

    // As after six restarts, when the next pause is a minute.
    new Restarts(6, System.currentTimeMillis(), 0).storeFor(desk.folder(id));
    Files.createFile(desk.trigger);
    browser.awaitText(".heading", "Restarting");
    browser.awaitText(
        ".failure",
        "Attempt 2 failed",
        "A restart is coming",
        Pattern.quote("a leak " + MARKUP),
        "(?m)^Element: \\d+");
    browser.photograph("restarting");
    browser.find(".brand").click();
    browser.awaitText("tbody", "chain.*Restarting");

    desk.open(id);
    desk.confirm("cancel");
    browser.awaitText(".heading", "Cancelled");
    assertThat(desk.instance.state(id)).isEqualTo("CANCELLED");
    assertThat(desk.product.run("jobs").succeeded().out())
        .containsPattern(id + ".*CANCELLED")
        .doesNotContain("FAILED");
  }

  @Test
  @Order(2)
  void aLongChainFitsAndTheBannerLeadsToTheStepThatFailed() throws IOException {
    desk.open(desk.chain());

    browser.part("fit").click();
    assertThat(browser.area(".viewport").contains(browser.area(".extent"))).isTrue();
    assertThat(browser.area(".box.failed").getWidth()).isGreaterThan(20);
    browser.photograph("chain");

    browser.find(".failure button").click();
    browser.awaitText(".box.failed.selected:focus", "Step150");
    assertThat(browser.area(".viewport").contains(browser.area(".box.failed"))).isTrue();
  }

  @Test
  @Order(3)
  void aFrozenInstanceIsNotShownAsLive() throws Exception {
    desk.open(desk.refinery);
    long pid = desk.instance.report().get("pid").getAsLong();
    // The last case waits for this job's silence, which can begin now.
    desk.resume(desk.chain());
    browser.eventually(() -> assertThat(desk.instance.state(desk.chain())).isEqualTo("RUNNING"));
    desk.signal("STOP", desk.folder(desk.chain()).pid().orElseThrow());

    desk.signal("STOP", pid);
    try {
      browser.awaitText("#stale", "does not answer. What you see is from \\d\\d:");
      assertThat(browser.find(".canvas").getCssValue("filter")).contains("grayscale");
      browser.photograph("stale");
    } finally {
      desk.signal("CONT", pid);
    }
    browser.find("body:not(.stale) #stale[hidden]");
  }

  @Test
  @Order(4)
  void aJobCanBeStoppedResumedAndDrained() throws Exception {
    desk.open(desk.refinery);

    desk.confirm("stop");
    browser.awaitText(".heading", "Stopped");
    browser.awaitText(".banners", "resume --job " + desk.refinery);
    assertThat(desk.folder(desk.refinery).stopped()).isTrue();

    desk.resume(desk.refinery);
    browser.awaitText(".heading", "Running");
    desk.confirm("drain");
    browser.awaitText(".heading", "Done");
    browser.photograph("done");
  }

  @Test
  @Order(5)
  void aStuckStepIsNamedWithItsFrames() throws IOException {
    browser.awaitText("tbody", "hanging.*Stuck");
    desk.open(desk.hanging);

    browser.awaitText(".banner.stuck", "Step2 has been in one call for \\d+ min");
    browser.awaitText(".box.stuck[data-path^=Step2]", "stuck");
    assertThat(browser.count(".box.stuck")).isOne();
    browser.awaitText(".tiles", "WATERMARK\\s+None yet\\s+held by Step2");
    browser.find(".banner.stuck summary").click();
    browser.awaitText(".banner.stuck", "Mishaps.Link.pass");
    browser.photograph("stuck");
  }

  @Test
  @Order(6)
  void aCancelWhileTheInstanceIsDownSaysSoAndCanBeRepeated() throws Exception {
    desk.open(desk.hanging);
    browser.part("cancel").click();
    browser.find("dialog [value=keep]").click();
    ProcessHandle.of(desk.instance.report().get("pid").getAsLong()).orElseThrow().destroyForcibly();
    browser.awaitText("#stale", "does not answer");

    desk.confirm("cancel");
    browser.awaitText("dialog[open]", "Not cancelled. The instance does not answer");
    browser.photograph("not-cancelled");
    assertThat(desk.folder(desk.hanging).stopRequested()).isFalse();

    int port = URI.create(desk.instance.field("consoleUrl")).getPort();
    desk.instance = RunningInstance.startOn(port, desk.product);
    browser.part("confirm").click();
    browser.awaitText(".heading", "Cancelling");
    assertThat(browser.count("dialog[open]")).isZero();
  }

  @Test
  @Order(7)
  void aStuckJobAndAFrozenOneBothEndAsCancelled() throws Exception {

    desk.open(desk.chain());
    browser.awaitText(".heading", "Not reporting");
    browser.awaitText(".banners", "has not reported for \\d+");
    assertThat(browser.find(".box").getText()).doesNotContain("/s");
    browser.photograph("silent");
    JobFolder job = desk.folder(desk.chain());
    ProcessHandle jvm = ProcessHandle.of(job.pid().orElseThrow()).orElseThrow();
    desk.confirm("cancel");
    browser.awaitText(".heading", "Cancelling");
    assertThat(jvm.isAlive()).isTrue();

    Files.setLastModifiedTime(
        job.path().resolve("cancel.request"),
        FileTime.from(Instant.now().minus(Overdue.KILL_AFTER)));
    browser.awaitText(".heading", "Cancelled");
    assertThat(desk.instance.state(job.id())).isEqualTo("CANCELLED");
    browser.eventually(() -> assertThat(jvm.info().arguments()).isEmpty());

    desk.open(desk.hanging);
    browser.awaitText(".heading", "Cancelled");
  }
}
