package io.streamsbeam.tests.instance;

import static io.streamsbeam.tests.instance.Refinery.MARKUP;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.streamsbeam.tests.kit.Product;
import io.streamsbeam.tests.kit.Programs;
import io.streamsbeam.tests.kit.Started;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

/** The monitors of one job of over 200 steps, which the last test cancels. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ConsoleIT {
  private static final String GRADE = ".box[data-path^=Grade]";

  @TempDir static Path folder;
  private static Product product;
  private static RunningInstance instance;
  private static Browser browser;
  private static String id;

  @BeforeAll
  static void startAJobAndLogIn() throws IOException {
    product = new Product(folder);
    browser = new Browser(product);
    instance = RunningInstance.start(product);
    id = instance.submit("--lines=20", "--jobName=" + MARKUP, "--parallelWidths=Slow=2");

    browser.open(instance.field("consoleUrl"));
    browser.find("[name=password]").sendKeys("guess", Keys.ENTER);
    browser.awaitText("[role=alert]", "wrong");
    browser.photograph("login");
    browser.find("[name=password]").sendKeys(instance.field("userPassword"), Keys.ENTER);
    browser.part("rows");
  }

  @AfterAll
  static void stop() {
    try (Product ended = product) {
      if (browser != null) {
        browser.close();
      }
    }
  }

  @BeforeEach
  void openTheJobFromTheList() {
    browser.find(".brand").click();
    browser.find("a[href='#/jobs/" + id + "']").click();
    browser.find(GRADE);
  }

  @Test
  void theGraphShowsWidthsRatesWatermarksAndBackPressure() throws IOException {
    browser.awaitText(GRADE, "×1", "[1-9][0-9.]*/s", "◷ \\d\\d:\\d\\d:\\d\\d");
    browser.awaitText(".box.pressed[data-path^=Slow]", "×2");
    browser.find(".arrow.pressed");
    browser.awaitText(".details .pressed", "Slow");
    browser.awaitText(".u-legend", "Out:?\\s*[1-9][0-9.K]*/s");
    browser.photograph("job");
  }

  @Test
  void hoveringShowsAStepsBeamAndSystemMetrics() throws IOException {
    browser.hover(GRADE);

    browser.awaitText(
        "[role=tooltip]",
        "refinery::barrels [1-9]",
        "refinery::grade\\s+count [0-9,]+\\s+sum [0-9,]+\\s+min 0\\s+max 4",
        "nTuplesProcessed\\s+[1-9]",
        "nTuplesSubmitted\\s+[1-9]");
    browser.photograph("hover");
  }

  @Test
  void compositesFoldAndAStepAmong200IsFoundAtAReadableSize() throws IOException {
    browser.find("[aria-label='Unfold Line 3']").click();
    browser.find(".box[data-path^='Line 3/Filter 10']");
    browser.find("[aria-label='Fold Line 3']").click();
    browser.find(".folded[data-path='Line 3']");

    browser.part("unfold").click();
    await().atMost(Started.PATIENCE).until(() -> browser.count(".box") > 200);
    browser.photograph("unfolded");
    browser.part("fit").click();
    browser.photograph("fitted");
    browser.part("find").sendKeys("line 17/filter 9", Keys.ENTER);

    browser.awaitText(".box.selected", "Filter 9");
    browser.awaitText(".details", "Line 17/Filter 9");
    Object width =
        browser.evaluate("document.querySelector('.selected').getBoundingClientRect().width");
    assertThat(((Number) width).doubleValue()).isGreaterThan(160);
  }

  @Test
  void namesAndTheLogStayTextAndNothingComesFromOtherHosts() throws IOException {
    browser.awaitText("h1", Pattern.quote(MARKUP));
    browser.awaitText(".log pre", Pattern.quote("first barrel " + MARKUP));
    browser.hover(".box[data-path^='<img']");
    browser.awaitText("[role=tooltip]", Pattern.quote(MARKUP));
    assertThat(browser.count("main img")).isZero();

    browser.find(".brand").click();
    browser.awaitText("tbody", Pattern.quote(MARKUP), "Running");
    browser.photograph("jobs");
    assertThat(browser.count("main img")).isZero();
    assertThat(
            (List<?>) browser.evaluate("performance.getEntriesByType('resource').map(r => r.name)"))
        .isNotEmpty()
        .allMatch(url -> url.toString().startsWith(instance.field("consoleUrl")));
  }

  @Test
  void theLogCanBeDownloaded() {
    browser.awaitText(".log pre", "first barrel");

    browser.part("download").click();

    Path log = product.path("downloads/job-" + id + ".log");
    await()
        .atMost(Started.PATIENCE)
        .untilAsserted(() -> assertThat(log).content().contains("first barrel"));
  }

  @Test
  void promtoolAcceptsThePrometheusEndpoint() throws Exception {
    Path promtool = Programs.require("promtool");
    String url = instance.field("metricsUrl");
    await().atMost(Started.PATIENCE).until(() -> instance.get(url).contains("name=\"barrels\""));
    Path scrape = Files.writeString(product.path("scrape"), instance.get(url));

    product
        .startProgram("sh", "-c", "\"$0\" check metrics <\"$1\"", promtool, scrape)
        .finish()
        .succeeded();
  }

  @Test
  @Order(Integer.MAX_VALUE)
  void cancellingAsksFirst() throws Exception {
    browser.part("cancel").click();
    browser.find("dialog [value=keep]").click();
    assertThat(instance.state(id)).isEqualTo("RUNNING");

    browser.part("cancel").click();
    browser.part("confirm").click();

    browser.awaitText(".heading", "Cancelled");
    assertThat(instance.state(id)).isEqualTo("CANCELLED");
  }
}
