package io.streamsbeam.tests.instance;

import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.store.internal.JobFolders;
import io.streamsbeam.tests.kit.Product;
import io.streamsbeam.tests.kit.Started;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Path;
import org.openqa.selenium.Keys;

/** What the console's tests share: an instance, three jobs, and a browser that is logged in. */
final class Desk {
  final Product product;
  final Browser browser;

  /** {@link Refinery}, with over 200 steps and with checkpoints. */
  final String refinery;

  /** {@link Mishaps}: the second of three steps hangs. */
  final String hanging;

  final Path trigger;
  RunningInstance instance;

  /** {@link Mishaps}: 200 steps, of which the 150th fails at {@link #trigger}. */
  private String chain;

  Desk(Product product, Browser browser) throws IOException {
    this.product = product;
    this.browser = browser;
    trigger = product.path("trigger");
    instance = RunningInstance.start(product, "--restarts", 10);
    Started first = instance.launch(Mishaps.class, "--jobName=hanging", "--steps=3", "--culprit=2");
    Started second =
        instance.launch(
            Refinery.class,
            "--lines=20",
            "--jobName=" + Refinery.MARKUP,
            "--parallelWidths=Slow=2",
            "--checkpointMillis=2000");
    hanging = first.finish().succeeded().out().strip();
    refinery = second.finish().succeeded().out().strip();

    browser.open(instance.field("consoleUrl"));
    logIn();
  }

  /** Submits that job, the first time. */
  String chain() throws IOException {
    if (chain == null) {
      chain =
          instance
              .launch(
                  Mishaps.class,
                  "--jobName=chain",
                  "--steps=200",
                  "--culprit=150",
                  "--trigger=" + trigger,
                  "--checkpointMillis=1000")
              .finish()
              .succeeded()
              .out()
              .strip();
    }
    return chain;
  }

  void logIn() {
    browser.find("[name=password]").sendKeys(instance.field("userPassword"), Keys.ENTER);
    browser.find(".brand");
  }

  /** Opens a job's page from the list, and waits for its graph. */
  void open(String id) {
    browser.find(".brand").click();
    browser.find("a[href='#/jobs/" + id + "']").click();
    browser.find(".box");
  }

  /** Presses the button that drains, stops or cancels, and confirms it. */
  void confirm(String ending) {
    browser.eventually(() -> browser.part(ending).click());
    browser.part("confirm").click();
  }

  JobFolder folder(String id) {
    return new JobFolders(product.home()).find(id).orElseThrow();
  }

  void resume(String id) throws IOException, InterruptedException {
    URI route = URI.create(instance.jobsUrl() + "/" + id + "/streamsbeam/resume");
    instance.send(HttpRequest.newBuilder(route).POST(HttpRequest.BodyPublishers.noBody()));
  }

  void signal(String name, long pid) {
    product.startProgram("sh", "-c", "kill -" + name + " " + pid).finish().succeeded();
  }
}
