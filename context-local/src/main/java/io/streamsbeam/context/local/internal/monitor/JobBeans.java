package io.streamsbeam.context.local.internal.monitor;

import io.streamsbeam.translator.context.JobMetric;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.MetricValue;
import io.streamsbeam.translator.internal.HealthFigure;
import io.streamsbeam.translator.internal.JobHealth;
import io.streamsbeam.translator.internal.MetricText;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A running job's health as an MBean, and its metrics as one more for each step. For use by one
 * thread.
 */
public final class JobBeans implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(JobBeans.class);

  private final MBeanServer server;
  private final String job;

  /** By their steps; the job's own is under null. */
  private final Map<@Nullable String, AttributeBean> beans = new HashMap<>();

  public JobBeans(MBeanServer server, String jobId, String jobName) {
    this.server = server;
    this.job = ",job=" + jobId + ",jobName=" + ObjectName.quote(jobName);
  }

  public void update(JobMetrics metrics, @Nullable JobHealth health) {
    Map<@Nullable String, Map<String, Object>> steps = new HashMap<>();
    if (health != null) {
      HealthFigure.list(
          health,
          (figure, step, value) ->
              steps
                  .computeIfAbsent(step, unused -> new TreeMap<>())
                  .put(
                      figure.text(),
                      value instanceof BigDecimal exact ? (Object) exact.doubleValue() : value));
    }
    for (JobMetric metric : metrics.metrics()) {
      addAttributes(metric, steps.computeIfAbsent(metric.step(), unused -> new TreeMap<>()));
    }
    steps.forEach(
        (step, attributes) ->
            beans.computeIfAbsent(step, unused -> register(step, attributes)).update(attributes));
  }

  private AttributeBean register(@Nullable String step, Map<String, Object> attributes) {
    AttributeBean bean =
        new AttributeBean(
            step == null ? "The health of the job" : "The metrics of the step " + step, attributes);
    try {
      server.registerMBean(bean, name(step));
    } catch (JMException e) {
      LOG.warn("The metrics of step {} are not available through JMX: {}", step, e.toString());
    }
    return bean;
  }

  private ObjectName name(@Nullable String step) throws JMException {
    return new ObjectName(
        step == null
            ? "io.streamsbeam:type=Job" + job
            : "io.streamsbeam:type=Step" + job + ",step=" + ObjectName.quote(step));
  }

  private static void addAttributes(JobMetric metric, Map<String, Object> attributes) {
    boolean ours = metric.namespace().equals(JobMetrics.SYSTEM_NAMESPACE);
    String name = ours ? metric.name() : metric.qualifiedName();
    MetricValue value = metric.attempted();
    if (value instanceof MetricValue.Counter counter) {
      attributes.put(name, counter.value());
    } else if (value instanceof MetricValue.Gauge gauge) {
      attributes.put(name, gauge.value());
    } else if (value instanceof MetricValue.Distribution distribution) {
      attributes.put(name + "::count", distribution.count());
      attributes.put(name + "::sum", distribution.sum());
      if (distribution.count() > 0) {
        attributes.put(name + "::min", distribution.min());
        attributes.put(name + "::max", distribution.max());
      }
    } else {
      attributes.put(name, MetricText.of(value));
    }
  }

  @Override
  public void close() {
    for (String step : beans.keySet()) {
      try {
        server.unregisterMBean(name(step));
      } catch (JMException e) {
        LOG.debug("The MBean of step {} was not registered", step, e);
      }
    }
    beans.clear();
  }
}
