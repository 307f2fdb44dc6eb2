package io.streamsbeam.tests.instance;

import static io.streamsbeam.tests.instance.Refinery.MARKUP;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Cookie;
import org.openqa.selenium.Keys;

/** Logins, the list of jobs, and addresses. */
abstract class NavigationCases {
  private final Desk desk;
  private final Browser browser;

  NavigationCases(Desk desk) {
    this.desk = desk;
    this.browser = desk.browser;
  }

  @Test
  void loggingOutEndsTheLoginAndBackNeverMeetsTheForm() throws Exception {
    String home = desk.instance.field("consoleUrl");
    Cookie cookie = browser.settings().getCookies().iterator().next();
    HttpRequest withOldCookie =
        HttpRequest.newBuilder(URI.create(home + "api/jobs"))
            .header("Cookie", cookie.getName() + "=" + cookie.getValue())
            .build();
    Callable<Integer> status =
        () ->
            HttpClient.newHttpClient()
                .send(withOldCookie, HttpResponse.BodyHandlers.discarding())
                .statusCode();
    assertThat(status.call()).isEqualTo(200);

    browser.find(".bar button").click();
    browser.awaitText("form [role=alert]", "You have logged out");
    assertThat(status.call()).isEqualTo(401);

    double pages = browser.number("history.length");
    browser.find("[name=password]").sendKeys("guess", Keys.ENTER);
    browser.awaitText("[role=alert]", "wrong");
    browser.photograph("login");
    desk.logIn();
    assertThat(browser.number("history.length")).isEqualTo(pages);
    browser.history().back();
    browser.part("rows");
  }

  @Test
  void aLoginThatEndsSaysWhyAndTheNextGoesOnWhereItWas() throws IOException {
    desk.open(desk.hanging);

    for (File login : desk.product.home().resolve("instance/logins").toFile().listFiles()) {
      Files.delete(login.toPath());
    }

    browser.awaitText("body > form [role=alert]", "Your login has ended");
    desk.logIn();
    browser.awaitText("h1", "hanging");
  }

  @Test
  void theListKeepsItsFilterOnBack() {
    browser.find("a[href='#/jobs/" + desk.refinery + "']");
    browser.part("filter").sendKeys("hang");
    browser.find("tbody a").click();
    browser.find(".box");

    browser.history().back();

    browser.awaitText("tbody", "hanging");
    assertThat(browser.part("filter").getDomProperty("value")).isEqualTo("hang");
    assertThat(browser.count("tbody tr")).isOne();
  }

  @Test
  void theListKeepsItsFocusWhenAJobArrives() throws IOException {
    browser.find("a[href='#/jobs/" + desk.hanging + "']").sendKeys(Keys.SHIFT);

    desk.chain();

    browser.awaitText("tbody tr:first-child", "chain");
    assertThat(browser.evaluate("document.activeElement.innerText")).isEqualTo("hanging");
  }

  @Test
  void anUnknownJobIsAMessageAlone() {
    browser.open(desk.instance.field("consoleUrl") + "#/jobs/7");

    browser.awaitText("main", "has no job '7'");
    assertThat(browser.count("main :is(.card, input, button)")).isZero();
  }

  @Test
  void namesAndTheLogStayTextAndNothingComesFromOtherHosts() throws IOException {
    desk.open(desk.refinery);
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
        .allMatch(url -> url.toString().startsWith(desk.instance.field("consoleUrl")));
  }

  @Test
  void theLogCanBeDownloaded() {
    desk.open(desk.refinery);
    browser.awaitText(".log pre", "first barrel");

    browser.part("download").click();

    Path log = desk.product.path("downloads/job-" + desk.refinery + ".log");
    browser.eventually(() -> assertThat(log).content().contains("first barrel"));
  }
}
