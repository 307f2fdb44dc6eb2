package io.streamsbeam.tests.instance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.streamsbeam.tests.kit.Product;
import io.streamsbeam.tests.kit.Programs;
import io.streamsbeam.tests.kit.Started;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.openqa.selenium.By;
import org.openqa.selenium.ImmutableCapabilities;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.remote.RemoteWebDriver;

/** Headless Chromium, from the PATH, with its own calls to the outside switched off. */
final class Browser implements AutoCloseable {
  private final RemoteWebDriver driver;

  /** The product starts ChromeDriver, and so ends it. */
  Browser(Product product) throws IOException {
    Path chromium = Programs.require("chromium");
    Started server = product.startProgram(Programs.require("chromedriver"), "--port=0");
    Pattern ready = Pattern.compile("successfully on port (\\d+)\\.");
    await().atMost(Started.PATIENCE).until(() -> ready.matcher(server.out()).find());
    String port = ready.matcher(server.out()).results().findFirst().orElseThrow().group(1);

    List<String> flags =
        new ArrayList<>(
            List.of(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                "--window-size=1440,1000",
                "--user-data-dir=" + product.path("chromium")));
    if (System.getProperty("user.name").equals("root")) {
      flags.add("--no-sandbox");
    }
    Map<String, Object> options =
        Map.of(
            "binary", chromium.toString(),
            "args", flags,
            "prefs", Map.of("download.default_directory", product.path("downloads").toString()));
    driver =
        new RemoteWebDriver(
            URI.create("http://127.0.0.1:" + port).toURL(),
            new ImmutableCapabilities("goog:chromeOptions", options),
            /* enableTracing= */ false);
    driver.manage().timeouts().implicitlyWait(Started.PATIENCE);
  }

  void open(String url) {
    driver.get(url);
  }

  /** Waits for the element. */
  WebElement find(String selector) {
    return driver.findElement(By.cssSelector(selector));
  }

  WebElement part(String name) {
    return find("[data-part=" + name + "]");
  }

  Object evaluate(String expression) {
    return driver.executeScript("return " + expression);
  }

  long count(String selector) {
    return (Long)
        driver.executeScript("return document.querySelectorAll(arguments[0]).length", selector);
  }

  void hover(String selector) {
    WebElement element = find(selector);
    driver.executeScript(
        "arguments[0].scrollIntoView({block: 'center', inline: 'center'})", element);
    new Actions(driver).moveToElement(element).perform();
  }

  /** Waits until the element's text holds each of these patterns. */
  void awaitText(String selector, String... patterns) {
    await()
        .atMost(Started.PATIENCE)
        .ignoreExceptions()
        .untilAsserted(
            () -> {
              String text = find(selector).getText();
              assertThat(patterns).allSatisfy(pattern -> assertThat(text).containsPattern(pattern));
            });
  }

  /** Leaves a picture for people to look at, in {@code target/screenshots}. */
  void photograph(String name) throws IOException {
    Path folder = Files.createDirectories(Path.of("target", "screenshots"));
    Files.write(folder.resolve(name + ".png"), driver.getScreenshotAs(OutputType.BYTES));
  }

  @Override
  public void close() {
    driver.quit();
  }
}
