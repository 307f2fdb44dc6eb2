package io.streamsbeam.tests.instance;

import static org.assertj.core.api.Assertions.assertThat;

import java.awt.geom.Rectangle2D;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Windows of several sizes. */
abstract class WindowCases {
  private final Desk desk;
  private final Browser browser;

  WindowCases(Desk desk) {
    this.desk = desk;
    this.browser = desk.browser;
  }

  @ParameterizedTest
  @ValueSource(ints = {600, 750, 900})
  void theCardOfABoxLeavesItAndItsButtonInView(int width) throws Exception {
    browser.resize(width, 800);
    desk.open(desk.refinery);
    String box = ".box[data-path='Line 10']";

    browser.hover(box);

    browser.awaitText("[role=tooltip]", "Line 10");
    Rectangle2D card = browser.area("[role=tooltip]");
    assertThat(card.intersects(browser.area(box))).isFalse();
    assertThat(new Rectangle2D.Double(0, 0, width, 800).contains(card)).isTrue();
    assertThat(card.contains(browser.area("[role=tooltip] > :last-child"))).isTrue();
    browser.photograph("card-" + width);
  }

  @Test
  void aPhoneShowsEveryControl() throws Exception {
    browser.resize(375, 740);
    browser.awaitText("tbody", "Running");
    browser.photograph("phone-jobs");
    desk.open(desk.refinery);

    for (String part :
        "drain stop cancel find unfold fold zoomOut zoomIn fit enlarge download".split(" ", -1)) {
      Rectangle2D control = browser.area("[data-part=" + part + "]");
      assertThat(control.getWidth()).as(part).isGreaterThan(20);
      assertThat(control.getMinX()).as(part).isPositive();
      assertThat(control.getMaxX()).as(part).isLessThan(browser.area(".graph").getMaxX() + 1);
    }
    assertThat(browser.number("document.querySelector('main').scrollWidth"))
        .isLessThanOrEqualTo(375);
    browser.photograph("phone");
  }

  @Test
  void theLogCanBeEnlarged() throws Exception {
    browser.resize(1280, 800);
    desk.open(desk.refinery);
    double small = browser.area(".log pre").getHeight();
    browser.photograph("laptop");

    browser.part("enlarge").click();
    assertThat(browser.area(".log pre").getHeight()).isGreaterThan(Math.max(300, 2 * small));
    assertThat(browser.area(".log pre").getMaxY()).isLessThan(800);
    browser.photograph("large-log");

    browser.part("enlarge").click();
    assertThat(browser.area(".log pre").getHeight()).isEqualTo(small);
  }
}
