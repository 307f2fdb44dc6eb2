package io.streamsbeam.tests.instance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.streamsbeam.tests.kit.Product;
import io.streamsbeam.tests.kit.Programs;
import io.streamsbeam.tests.kit.Started;
import java.awt.geom.Rectangle2D;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.awaitility.core.ThrowingRunnable;
import org.openqa.selenium.By;
import org.openqa.selenium.ImmutableCapabilities;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebDriver;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.remote.RemoteWebDriver;

/** Headless Chromium, from the PATH, with its own calls to the outside switched off. */
final class Browser implements AutoCloseable {

  private final RemoteWebDriver driver;
  private final String url;
  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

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
                "--window-size=1440,1100",
                "--user-data-dir=" + product.path("chromium")));
    if (System.getProperty("user.name").equals("root")) {
      flags.add("--no-sandbox");
    }
    Map<String, Object> options =
        Map.of(
            "binary", chromium.toString(),
            "args", flags,
            "prefs", Map.of("download.default_directory", product.path("downloads").toString()));
    url = "http://127.0.0.1:" + port;
    driver =
        new RemoteWebDriver(
            URI.create(url).toURL(),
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

  Actions actions() {
    return new Actions(driver);
  }

  WebDriver.Navigation history() {
    return driver.navigate();
  }

  WebDriver.Options settings() {
    return driver.manage();
  }

  /** Sets the size of the page, which a window cannot have below 500 pixels. */
  void resize(int width, int height) throws IOException, InterruptedException {
    String command =
        """
        {"cmd": "Emulation.setDeviceMetricsOverride",
         "params": {"width": %d, "height": %d, "deviceScaleFactor": 1, "mobile": false}}"""
            .formatted(width, height);
    URI route = URI.create(url + "/session/" + driver.getSessionId() + "/goog/cdp/execute");
    client.send(
        HttpRequest.newBuilder(route).POST(HttpRequest.BodyPublishers.ofString(command)).build(),
        HttpResponse.BodyHandlers.discarding());
    assertThat(number("innerWidth")).isEqualTo(width);
  }

  /** Where the element is in the window. */
  Rectangle2D area(String selector) {
    List<?> sides =
        (List<?>)
            driver.executeScript(
                "const r = arguments[0].getBoundingClientRect(); return [r.x, r.y, r.width, r.height]",
                find(selector));
    double[] at = sides.stream().mapToDouble(side -> ((Number) side).doubleValue()).toArray();
    return new Rectangle2D.Double(at[0], at[1], at[2], at[3]);
  }

  double number(String expression) {
    return ((Number) evaluate(expression)).doubleValue();
  }

  /** The text inside the page's only frame. */
  String frameText() {
    driver.switchTo().frame(find("iframe"));
    try {
      return find("h1").findElement(By.xpath("/*")).getDomProperty("textContent");
    } finally {
      driver.switchTo().defaultContent();
    }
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
    eventually(
        () -> {
          String text = find(selector).getText();
          assertThat(patterns).allSatisfy(pattern -> assertThat(text).containsPattern(pattern));
        });
  }

  /** Waits until the assertions hold. */
  void eventually(ThrowingRunnable assertions) {
    await()
        .atMost(Started.PATIENCE)
        .pollDelay(Duration.ZERO)
        .ignoreExceptions()
        .untilAsserted(assertions);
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
