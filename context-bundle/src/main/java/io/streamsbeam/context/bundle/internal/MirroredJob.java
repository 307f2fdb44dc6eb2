package io.streamsbeam.context.bundle.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.context.bundle.operator.HostNames;
import io.streamsbeam.translator.context.JobFailure;
import io.streamsbeam.translator.context.JobMetric;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.context.MetricValue;
import java.net.URLDecoder;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A job as the metrics of the operator that hosts it. One operator stands for all steps, so a
 * metric is named {@code NS::NAME@STEP}, and a distribution's four are {@code NS::NAME::count@STEP}
 * and so on. Sets, tries and histograms do not fit in numbers and are left out.
 */
public final class MirroredJob {
  private static final Map<JobState, Integer> CODES =
      Map.of(
          JobState.STARTING, HostNames.STARTING,
          JobState.RUNNING, HostNames.RUNNING,
          JobState.DONE, HostNames.DONE,
          JobState.FAILED, HostNames.FAILED,
          JobState.CANCELLED, HostNames.CANCELLED);
  private static final String TEXT = "((?:[^:@%]|%[0-7][0-9A-F])*+)";
  private static final Pattern NAME = Pattern.compile(TEXT + "::" + TEXT + "(::count)?@" + TEXT);

  /** Separators, and what Streams would trim from a name. */
  private static final Pattern RESERVED = Pattern.compile("[%:@\\p{Cntrl}]|^ | \\z");

  private static final int LONGEST_TEXT = 4_000;

  private final Map<String, StreamsMetric> byName = new TreeMap<>();

  public MirroredJob(List<StreamsMetric> metrics) {
    metrics.forEach(metric -> byName.put(metric.name(), metric));
  }

  /** The metrics that stand for this job. */
  public static List<StreamsMetric> encode(JobStatus status, JobMetrics metrics) {
    List<StreamsMetric> all = new ArrayList<>();
    for (JobMetric metric : metrics.metrics()) {
      String stem = escape(metric.namespace()) + "::" + escape(metric.name());
      Function<String, String> name = part -> stem + part + "@" + escape(metric.step());
      if (metric.attempted() instanceof MetricValue.Counter counter) {
        all.add(new StreamsMetric(name.apply(""), true, counter.value(), ""));
      } else if (metric.attempted() instanceof MetricValue.Gauge gauge) {
        all.add(gauge(name.apply(""), gauge.value()));
      } else if (metric.attempted() instanceof MetricValue.Distribution distribution) {
        all.add(gauge(name.apply("::count"), distribution.count()));
        all.add(gauge(name.apply("::sum"), distribution.sum()));
        all.add(gauge(name.apply("::min"), distribution.min()));
        all.add(gauge(name.apply("::max"), distribution.max()));
      }
    }
    JobFailure failure = status.failure();
    if (failure != null) {
      // The failing element may be personal data, and stays in the job's own log.
      all.add(text(HostNames.FAILURE_MESSAGE, failure.message().split("\n(Element|Key): ", 2)[0]));
      all.add(text(HostNames.FAILURE_TRACE, failure.trace()));
      Optional.ofNullable(failure.step()).ifPresent(s -> all.add(text(HostNames.FAILURE_STEP, s)));
    }
    Optional.ofNullable(status.ended())
        .ifPresent(ended -> all.add(gauge(HostNames.ENDED, ended.toEpochMilli())));
    all.add(gauge(HostNames.STATE, CODES.getOrDefault(status.state(), HostNames.STARTING)));
    return all;
  }

  private static StreamsMetric gauge(String name, long value) {
    return new StreamsMetric(name, false, value, "");
  }

  private static StreamsMetric text(String name, String text) {
    return new StreamsMetric(
        name, false, 1, text.substring(0, Math.min(text.length(), LONGEST_TEXT)));
  }

  private static String escape(String text) {
    return RESERVED.matcher(text).replaceAll(c -> "%%%02X".formatted((int) c.group().charAt(0)));
  }

  private static String unescape(String text) {
    return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
  }

  public JobState state() {
    long code = value(HostNames.STATE).orElse((long) HostNames.STARTING);
    return CODES.entrySet().stream()
        .filter(entry -> entry.getValue() == code)
        .map(Map.Entry::getKey)
        .findFirst()
        .orElse(JobState.RUNNING);
  }

  public Optional<Instant> ended() {
    return value(HostNames.ENDED).map(Instant::ofEpochMilli);
  }

  public Optional<JobFailure> failure() {
    if (state() != JobState.FAILED) {
      return Optional.empty();
    }
    return Optional.of(
        new JobFailure(
            description(HostNames.FAILURE_STEP).orElse(null),
            description(HostNames.FAILURE_MESSAGE).orElse("The job failed. Its log says why."),
            description(HostNames.FAILURE_TRACE).orElse(""),
            null));
  }

  /** The job's own metrics. Streams does not keep when a gauge was set, so each has {@code now}. */
  public JobMetrics metrics(Instant now) {
    List<JobMetric> found = new ArrayList<>();
    for (StreamsMetric metric : byName.values()) {
      Matcher name = NAME.matcher(metric.name());
      if (!name.matches()) {
        continue;
      }
      Optional<MetricValue> value =
          name.group(3) == null
              ? Optional.of(
                  metric.counter()
                      ? new MetricValue.Counter(metric.value())
                      : new MetricValue.Gauge(metric.value(), now.toEpochMilli()))
              : distribution(name.group(1) + "::" + name.group(2), name.group(4), metric.value());
      value.ifPresent(
          attempted ->
              found.add(
                  new JobMetric(
                      unescape(name.group(4)),
                      unescape(name.group(1)),
                      unescape(name.group(2)),
                      attempted,
                      null)));
    }
    return new JobMetrics(found);
  }

  /** Empty while the operator has created only some of the four. */
  private Optional<MetricValue> distribution(String stem, String step, long count) {
    Optional<Long> sum = value(stem + "::sum@" + step);
    Optional<Long> min = value(stem + "::min@" + step);
    Optional<Long> max = value(stem + "::max@" + step);
    return sum.isPresent() && min.isPresent() && max.isPresent()
        ? Optional.of(new MetricValue.Distribution(count, sum.get(), min.get(), max.get()))
        : Optional.empty();
  }

  private Optional<Long> value(String name) {
    return Optional.ofNullable(byName.get(name)).map(StreamsMetric::value);
  }

  private Optional<String> description(String name) {
    return Optional.ofNullable(byName.get(name))
        .map(StreamsMetric::description)
        .filter(text -> !text.isEmpty());
  }
}
