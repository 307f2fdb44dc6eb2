package io.streamsbeam.sdk.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.streamsbeam.sdk.TestServers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.LongStream;
import java.util.stream.StreamSupport;
import org.apache.beam.runners.direct.DirectOptions;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.PipelineResult;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.apache.beam.sdk.metrics.MetricResult;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.transforms.Combine;
import org.apache.beam.sdk.transforms.Count;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.Flatten;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.Reify;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.FixedWindows;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.TimestampedValue;
import org.apache.beam.sdk.values.TypeDescriptor;
import org.apache.beam.sdk.values.TypeDescriptors;
import org.joda.time.Instant;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The transforms on DirectRunner, through Mosquitto. */
class TopicTest {
  private static final Map<String, Queue<Object>> SEEN = new ConcurrentHashMap<>();
  private static final TypeDescriptor<KV<Long, String>> NAMED = new TypeDescriptor<>() {};
  private static final TypeDescriptor<KV<Long, Long>> NUMBERED = new TypeDescriptor<>() {};

  private PipelineResult job;

  @AfterEach
  void cancel() throws IOException {
    if (job != null) {
      job.cancel();
    }
  }

  private static Pipeline pipeline(String password) throws IOException {
    Map<String, String> mosquitto = TestServers.mosquitto();
    TopicOptions options = PipelineOptionsFactory.as(TopicOptions.class);
    options.setTopicBroker("mqtt://127.0.0.1:" + mosquitto.get("port"));
    options.setTopicUserName(mosquitto.get("userName"));
    options.setTopicPassword(password == null ? mosquitto.get("password") : password);
    options.as(DirectOptions.class).setBlockOnRun(false);
    return Pipeline.create(options);
  }

  private static <T> Queue<Object> collect(String name, PCollection<T> elements) {
    SEEN.put(name, new ConcurrentLinkedQueue<>());
    elements.apply("Collect " + name, ParDo.of(new Collect<>(name)));
    return SEEN.get(name);
  }

  private static final class Collect<T> extends DoFn<T, Void> {
    private final String name;

    Collect(String name) {
      this.name = name;
    }

    @ProcessElement
    public void add(@Element T element) {
      SEEN.get(name).add(element);
    }
  }

  private long counter(String name) {
    return StreamSupport.stream(job.metrics().allMetrics().getCounters().spliterator(), false)
        .filter(metric -> metric.getName().getName().equals(name))
        .mapToLong(MetricResult::getAttempted)
        .sum();
  }

  @Test
  void mistakesAreReportedWhileThePipelineIsBuilt() {
    PCollection<String> strings = Pipeline.create().apply(Create.of("a"));

    assertThatThrownBy(() -> Topic.Publish.ofType(String.class).to("a/#"))
        .hasMessageContaining("'a/#'");
    assertThatThrownBy(() -> Topic.Subscribe.ofType(String.class).from("a+"))
        .hasMessageContaining("'a+'");
    assertThatThrownBy(() -> Topic.Publish.ofType(Optional.class))
        .hasMessageContaining("Serializable");
    assertThatThrownBy(() -> strings.apply(Topic.Publish.ofType(String.class)))
        .hasMessageContaining("Call to(");
    assertThatThrownBy(() -> Pipeline.create().apply(Topic.Subscribe.ofType(String.class)))
        .hasMessageContaining("Call from(");
    assertThatThrownBy(
            () -> Pipeline.create().apply(Topic.Subscribe.ofType(Object.class).from("a")))
        .hasMessageContaining("setCoder");
    assertThatThrownBy(() -> Topic.Subscribe.ofType(TopicTest.<String>listOfVariable()))
        .hasMessageContaining("type variable T");
  }

  private static <T> TypeDescriptor<List<T>> listOfVariable() {
    return new TypeDescriptor<>() {};
  }

  @Test
  void settingsGiveNewTransforms() {
    Topic.Subscribe<String> plain = Topic.Subscribe.ofType(String.class).from("a");
    Topic.Subscribe<String> coded = plain.setCoder(StringUtf8Coder.of()).from("b");

    assertThat(plain.getTopic()).isEqualTo("a");
    assertThat(plain.getCoder()).isNull();
    assertThat(coded.getTopic()).isEqualTo("b");
    assertThat(coded.getCoder()).isEqualTo(StringUtf8Coder.of());
    assertThat(Topic.Publish.ofType(NAMED).getRawType()).isEqualTo(KV.class);
    assertThat(Topic.Publish.ofType(long.class).getType()).isEqualTo(TypeDescriptor.of(Long.class));
  }

  @Test
  void subscribersInTheSameJobGetEachElementOfTheirTopicsAndTypeOnce() throws IOException {
    Pipeline pipeline = pipeline(null);
    List<KV<Long, String>> many = LongStream.range(0, 600).mapToObj(n -> KV.of(n, "x")).toList();
    pipeline.apply("Many", Create.of(many)).apply("A", Topic.Publish.ofType(NAMED).to("own/a"));
    pipeline
        .apply("One", Create.of(KV.of(-1L, "y")))
        .apply("B", Topic.Publish.ofType(NAMED).to("own//é\n"));
    pipeline
        .apply("Other", Create.of(KV.of(-2L, 2L)))
        .apply("C", Topic.Publish.ofType(NUMBERED).to("own/a"));
    Queue<Object> all =
        collect("all", pipeline.apply("D", Topic.Subscribe.ofType(NAMED).from("own/#")));
    Queue<Object> one =
        collect(
            "one",
            pipeline
                .apply("E", Topic.Subscribe.ofType(NAMED).from("own/+/+"))
                .apply(Reify.timestamps()));
    Queue<Object> other =
        collect("other", pipeline.apply("F", Topic.Subscribe.ofType(NUMBERED).from("own/a")));

    job = pipeline.run();
    await()
        .atMost(Duration.ofMinutes(2))
        .until(() -> all.size() >= 601 && !one.isEmpty() && !other.isEmpty());

    assertThat(all).hasSize(601).containsAll(many).contains(KV.of(-1L, "y"));
    assertThat(one)
        .containsExactly(TimestampedValue.of(KV.of(-1L, "y"), BoundedWindow.TIMESTAMP_MIN_VALUE));
    assertThat(other).containsExactly(KV.of(-2L, 2L));
    assertThat(counter("unreadable")).isZero();
  }

  @Test
  void theWatermarkFollowsTheTimestampsOrItsOwnFunction() throws IOException {
    Pipeline pipeline = pipeline(null);
    Topic.Subscribe<Long> stamped =
        Topic.Subscribe.ofType(Long.class).from("times").withTimestampFn(Instant::ofEpochSecond);
    Queue<Object> prompt = collect("prompt", countByMinute("Prompt", pipeline.apply("A", stamped)));
    Queue<Object> patient =
        collect(
            "patient",
            countByMinute(
                "Patient",
                pipeline.apply("B", stamped.withWatermarkFn(s -> Instant.ofEpochSecond(s - 60)))));
    pipeline
        .apply(Create.<List<Long>>of(List.of(List.of(1L, 2L, 61L, 62L, 63L, 130L))))
        .apply(Flatten.iterables())
        .apply(Topic.Publish.ofType(Long.class).to("times"));

    job = pipeline.run();
    await().atMost(Duration.ofMinutes(2)).until(() -> prompt.size() >= 2 && !patient.isEmpty());

    assertThat(prompt).containsExactlyInAnyOrder(2L, 3L);
    assertThat(patient).containsExactly(2L);
  }

  private static PCollection<Long> countByMinute(String name, PCollection<Long> seconds) {
    return seconds
        .apply(
            name + " window",
            Window.into(FixedWindows.of(org.joda.time.Duration.standardMinutes(1))))
        .apply(name, Combine.globally(Count.<Long>combineFn()).withoutDefaults());
  }

  @Test
  void anotherProgramJoinsInAndItsUnreadableMessageIsCounted(@TempDir Path folder)
      throws Exception {
    Pipeline pipeline = pipeline(null);
    Queue<Object> words =
        collect("words", pipeline.apply(Topic.Subscribe.ofType(String.class).from("greetings")));
    pipeline.apply(Create.of("ready")).apply(Topic.Publish.ofType(String.class).to("greetings"));
    job = pipeline.run();
    await().atMost(Duration.ofMinutes(2)).until(() -> !words.isEmpty());

    publishWithMosquitto(folder, "not serialized".getBytes(UTF_8));
    publishWithMosquitto(folder, HexFormat.of().parseHex("aced000574000568656c6c6f"));

    await()
        .atMost(Duration.ofMinutes(2))
        .until(() -> words.size() == 2 && counter("unreadable") == 1);
    assertThat(words).containsExactly("ready", "hello");
  }

  private static void publishWithMosquitto(Path folder, byte[] payload) throws Exception {
    Map<String, String> server = TestServers.mosquitto();
    Files.write(folder.resolve("payload"), payload);
    String command =
        "mosquitto_pub -h 127.0.0.1 -p %s -u %s -P %s -q 1 -f payload -t %s"
            .formatted(
                server.get("port"),
                server.get("userName"),
                server.get("password"),
                "streams-beam/1/data/java.lang.String/greetings");
    TestServers.runClient(folder, Map.of(), List.of(command.split(" ")));
  }

  @ParameterizedTest
  @CsvSource({"2100000, max_packet_size", "16777216, the limit is 16 MiB"})
  @Timeout(120)
  void anElementThatIsTooLargeFailsTheJobWithItsSize(int length, String advice) throws IOException {
    Pipeline pipeline = pipeline(null);
    pipeline
        .apply(Create.of(1, length, 2))
        .apply(MapElements.into(TypeDescriptors.strings()).via("x"::repeat))
        .apply(Topic.Publish.ofType(String.class).to("large"));

    // Java's serialization adds 13 bytes to a long string.
    assertThatThrownBy(() -> pipeline.run().waitUntilFinish())
        .hasMessageContainingAll("of " + (length + 13) + " bytes", advice);
  }

  @Test
  void aWrongPasswordFailsTheJobAndIsNotShown() throws IOException {
    Pipeline pipeline = pipeline("not-the-password");
    pipeline.apply(Create.of("a")).apply(Topic.Publish.ofType(String.class).to("a"));

    assertThatThrownBy(() -> pipeline.run().waitUntilFinish())
        .hasMessageContainingAll("refused the login", "--topicPassword")
        .hasMessageNotContaining("not-the-password");
  }
}
