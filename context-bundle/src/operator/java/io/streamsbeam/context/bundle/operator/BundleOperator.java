package io.streamsbeam.context.bundle.operator;

import com.ibm.streams.operator.AbstractOperator;
import com.ibm.streams.operator.OperatorContext;
import com.ibm.streams.operator.metrics.Metric;
import java.io.IOException;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;

/** Runs a bundle, and shows its metrics and its state as the metrics of this operator. */
public final class BundleOperator extends AbstractOperator {
  private static final long MIRROR_MILLIS = 500;

  private final Map<String, Metric> metrics = new HashMap<>();
  private long state = HostNames.STARTING;
  private volatile BundleProcess process;
  private volatile Thread watcher;

  @Override
  public void allPortsReady() {
    OperatorContext context = getOperatorContext();
    String java = context.getParameterValues(HostNames.JAVA).get(0);
    show(HostNames.STATE, Metric.Kind.GAUGE, state, stateDescription());
    try {
      process =
          BundleProcess.start(
              java, context.getParameterValues(HostNames.BUNDLE).get(0), parameters(context));
    } catch (IOException e) {
      // An exception would end the processing element, and take the explanation with it.
      fail("Cannot start the bundle: " + e.getMessage() + "." + javaAdvice());
    }
    watcher = context.getThreadFactory().newThread(this::watch);
    // Streams counts an operator without inputs as complete once it has no such thread.
    watcher.setDaemon(false);
    watcher.start();
  }

  /** Those of the bundle, each as name=value. */
  private static List<String> parameters(OperatorContext context) throws IOException {
    List<String> all = new ArrayList<>(context.getParameterValues(HostNames.PARAMETERS));
    for (String option : context.getParameterValues(HostNames.OPTIONS).get(0).split("&")) {
      if (option.contains("=")) {
        all.add(URLDecoder.decode(option, "UTF-8"));
      }
    }
    return all;
  }

  private void watch() {
    try {
      if (process != null) {
        while (!process.awaitExit(MIRROR_MILLIS)) {
          mirror();
        }
        mirror();
        if (state == HostNames.STARTING || state == HostNames.RUNNING) {
          fail(
              "The bundle's process ended with status "
                  + process.exitStatus()
                  + ". The job's log may say why."
                  + (state == HostNames.STARTING ? javaAdvice() : ""));
        }
      }
      // The last metrics stay readable until the Streams job is cancelled.
      Thread.sleep(Long.MAX_VALUE);
    } catch (InterruptedException shutdown) {
      Thread.currentThread().interrupt();
    }
  }

  private void mirror() {
    Properties published = process.metrics();
    for (String name : published.stringPropertyNames()) {
      String[] fields = published.getProperty(name).split(" ", 3);
      long value = Long.parseLong(fields[1]);
      if (name.equals(HostNames.STATE)) {
        state = value;
      } else {
        show(name, Metric.Kind.valueOf(fields[0]), value, fields[2]);
      }
    }
    // Last, so that whoever sees a final state also sees the final numbers.
    show(HostNames.STATE, Metric.Kind.GAUGE, state, stateDescription());
  }

  private void fail(String message) {
    System.err.println(message);
    state = HostNames.FAILED;
    show(HostNames.FAILURE_MESSAGE, Metric.Kind.GAUGE, 1, message);
    show(HostNames.STATE, Metric.Kind.GAUGE, state, stateDescription());
  }

  private void show(String name, Metric.Kind kind, long value, String description) {
    // Before Streams 4.3, creating a metric twice throws.
    metrics
        .computeIfAbsent(
            name, n -> getOperatorContext().getMetrics().createCustomMetric(n, description, kind))
        .setValue(value);
  }

  private static String stateDescription() {
    return "0 starting, 1 running, 2 done, 3 failed, 4 cancelled";
  }

  private static String javaAdvice() {
    return " The parameter " + HostNames.JAVA + " must name a launcher of Java 17 on the host.";
  }

  @Override
  public void shutdown() throws IOException, InterruptedException {
    if (watcher != null) {
      watcher.interrupt();
      watcher.join();
    }
    if (process != null) {
      process.stop();
    }
  }
}
