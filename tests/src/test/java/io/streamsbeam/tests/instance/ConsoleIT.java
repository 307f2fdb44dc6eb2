package io.streamsbeam.tests.instance;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.tests.kit.Product;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.ClassOrderer;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.TestClassOrder;
import org.junit.jupiter.api.io.TempDir;

/**
 * The console in Chromium. The groups of cases share one {@link Desk}, whose jobs the last ends.
 */
@TestClassOrder(ClassOrderer.OrderAnnotation.class)
class ConsoleIT {
  @TempDir static Path folder;
  private static Product product;
  private static Browser browser;
  private static Desk desk;

  @BeforeAll
  static void startJobsAndLogIn() throws IOException {
    product = new Product(folder);
    browser = new Browser(product);
    desk = new Desk(product, browser);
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
  void startAtTheList() throws Exception {
    browser.resize(1440, 900);
    browser.evaluate("document.querySelector('dialog[open]')?.close()");
    browser.find(".brand").click();
  }

  @AfterEach
  void noScriptHasFailedOrMissedAValue() {
    assertThat(browser.evaluate("document.getElementById('problem').textContent")).isEqualTo("");
    assertThat(browser.evaluate("document.body.innerText").toString())
        .doesNotContain("NaN", "undefined");
  }

  @Nested
  @Order(1)
  class Navigation extends NavigationCases {
    Navigation() {
      super(ConsoleIT.desk);
    }
  }

  @Nested
  @Order(2)
  class Graph extends GraphCases {
    Graph() {
      super(ConsoleIT.desk);
    }
  }

  @Nested
  @Order(3)
  class Window extends WindowCases {
    Window() {
      super(ConsoleIT.desk);
    }
  }

  @Nested
  @Order(4)
  class Health extends HealthCases {
    Health() {
      super(ConsoleIT.desk);
    }
  }

  @Nested
  @Order(5)
  class Trouble extends TroubleCases {
    Trouble() {
      super(ConsoleIT.desk);
    }
  }
}
