package io.streamsbeam.tests.instance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.awt.geom.Rectangle2D;
import java.io.IOException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;

/** What the boxes show, and moving among them. */
abstract class GraphCases {
  private static final String GRADE = ".box[data-path^=Grade]";

  private final Desk desk;
  private final Browser browser;

  GraphCases(Desk desk) {
    this.desk = desk;
    this.browser = desk.browser;
  }

  @BeforeEach
  void openTheRefinery() {
    desk.open(desk.refinery);
  }

  @Test
  void theGraphShowsWidthsRatesWatermarksAndBackPressure() throws IOException {
    browser.hover(GRADE);
    browser.awaitText(GRADE, "×1", "[1-9][0-9.]*/s out", "◷ \\d\\d:\\d\\d:\\d\\d");
    browser.hover(".box[data-path^=Slow]");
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
  void aCompositeWhoseInputFeedsTwoStepsCountsItOnce() {
    browser.find(".folded[data-path=Fork]").sendKeys(Keys.ENTER);

    browser.awaitText(".folded[data-path=Fork]", "(?m)^([1-9][0-9.]*)/s in\\s+\\1/s out");
    browser.awaitText(".u-legend", "In:?\\s*([1-9][0-9.]*)/s\\s*Out:?\\s*\\1/s");
  }

  @Test
  void aFilterThatDropsEverythingShowsNothingOut() {
    browser.hover(".box[data-path^='Drop all']");

    browser.awaitText(".box[data-path^='Drop all']", "[1-9][0-9.]*/s in\\s+0/s out");
  }

  @Test
  void theNamesInASetAndTheDateOfAWatermarkAreWhole() throws IOException {
    browser.find(GRADE).sendKeys(Keys.ENTER);
    browser.eventually(() -> assertThat(browser.count(".details .members span")).isEqualTo(20));
    assertThat(browser.area(".details .members :last-child").getHeight()).isLessThan(20);
    assertThat(browser.area(".details .members").getHeight()).isLessThan(250);
    browser.photograph("set");

    String flood = ".box[data-path^=Flood]";
    browser.find(flood).sendKeys(Keys.ENTER);
    browser.awaitText(flood, "2020-02-2\\d \\d\\d:\\d\\d:\\d\\d");
    browser.awaitText(".details", "outputWatermark\\s+2020-02-2\\d \\d\\d:\\d\\d:\\d\\d");
    assertThat(browser.area(flood).contains(browser.area(flood + " .watermark"))).isTrue();
    assertThat(
            browser.evaluate(
                "[...document.querySelectorAll('.details tr')].some(r => r.scrollWidth > r.clientWidth)"))
        .isEqualTo(false);
    browser.photograph("date");
  }

  @Test
  void compositesFoldAndAStepAmong200IsFoundAtAReadableSize() throws IOException {
    browser.find("[aria-label='Unfold Line 3']").click();
    browser.find(".box[data-path^='Line 3/Filter 10']");
    browser.find("[aria-label='Fold Line 3']").click();
    browser.find(".folded[data-path='Line 3']");

    browser.part("unfold").click();
    browser.eventually(() -> assertThat(browser.count(".box")).isGreaterThan(200));
    browser.part("fit").click();
    browser.photograph("fitted");
    browser.part("find").sendKeys("line 17/filter 9", Keys.ENTER);

    browser.awaitText(".box.selected", "Filter 9");
    browser.awaitText(".details", "Line 17/Filter 9");
    assertThat(browser.area(".selected").getWidth()).isGreaterThan(160);
  }

  @Test
  void findingStartsAtTheFirstMatchCountsAndHandsOverTheFocus() throws IOException {
    desk.open(desk.chain());
    WebElement find = browser.part("find");
    find.sendKeys("Step150", Keys.ENTER);
    browser.awaitText(".box.selected", "^Step150\\n");

    find.sendKeys(Keys.BACK_SPACE, Keys.BACK_SPACE, Keys.ENTER);
    browser.awaitText(".box.selected", "^Step1\\n");
    browser.awaitText("[data-part=found]", "^1 of 111$");
    assertThat(browser.area(".viewport").contains(browser.area(".selected"))).isTrue();

    browser.actions().sendKeys(Keys.ENTER).perform();
    browser.awaitText(".box.selected", "^Step10\\n");
    browser.actions().sendKeys(Keys.TAB).perform();
    assertThat(browser.count(".selected:focus")).isOne();

    find.sendKeys("x", Keys.ENTER);
    browser.awaitText("[data-part=found]", "No matches");
  }

  private double scrolled() {
    return browser.number("document.querySelector('.viewport').scrollLeft");
  }

  @Test
  void draggingABoxPansAndSelectsNothing() {
    browser.hover(".box[data-path='Line 10']");
    double before = scrolled();

    browser.actions().clickAndHold().moveByOffset(-20, 0).moveByOffset(-40, 0).release().perform();

    assertThat(scrolled()).isCloseTo(before + 60, within(2.0));
    assertThat(browser.count(".selected")).isZero();
    browser.actions().click().perform();
    browser.find(".selected[data-path='Line 10']");
  }

  @Test
  void draggingTheScrollBarDoesNotPan() {
    browser.evaluate("document.querySelector('.viewport').scrollLeft = 0");
    Rectangle2D frame = browser.area(".viewport");
    double perPixel = browser.area(".extent").getWidth() / frame.getWidth();

    browser
        .actions()
        .moveToLocation((int) frame.getX() + 40, (int) frame.getMaxY() - 4)
        .clickAndHold()
        .moveByOffset(50, 0)
        .moveByOffset(50, 0)
        .release()
        .perform();

    browser.eventually(
        () -> assertThat(scrolled()).isCloseTo(100 * perPixel, within(8 * perPixel)));
  }
}
