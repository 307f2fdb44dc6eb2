package io.streamsbeam.context.flink.internal.worker;

import static io.streamsbeam.base.internal.TraceLevel.DEBUG;
import static io.streamsbeam.base.internal.TraceLevel.ERROR;
import static io.streamsbeam.base.internal.TraceLevel.INFO;
import static io.streamsbeam.base.internal.TraceLevel.TRACE;
import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.sdk.internal.TraceLevels;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class RaisedLevelsTest {
  static List<LogSystem> systems() {
    List<LogSystem> systems = List.of(new LogSystem.Log4j(), new LogSystem.Jdk());
    systems.forEach(system -> system.setLevel("", INFO));
    return systems;
  }

  @ParameterizedTest
  @MethodSource("systems")
  void aJobMakesAllButTheClusterSayMoreWhileItRuns(LogSystem system) {
    RaisedLevels job = new RaisedLevels(new TraceLevels(DEBUG, Map.of("my.app", TRACE)), system);

    assertThat(Stream.of("other.Fn", "my.app.Fn", "org.apache.flink.Task").map(system::level))
        .containsExactly(DEBUG, TRACE, INFO);
    job.close();
    assertThat(Stream.of("other.Fn", "my.app.Fn").map(system::level)).containsOnly(INFO);
  }

  @ParameterizedTest
  @MethodSource("systems")
  void aJobCannotSilenceTheCluster(LogSystem system) {
    new RaisedLevels(new TraceLevels(ERROR, Map.of("quiet", ERROR)), system);

    assertThat(Stream.of("other.Fn", "quiet").map(system::level)).containsOnly(INFO);
  }

  @ParameterizedTest
  @MethodSource("systems")
  void overlappingJobsLeaveTheLevelAsItWas(LogSystem system) {
    RaisedLevels first = new RaisedLevels(new TraceLevels(DEBUG, Map.of()), system);
    RaisedLevels second = new RaisedLevels(new TraceLevels(TRACE, Map.of()), system);
    first.close();
    second.close();

    assertThat(system.level("other.Fn")).isEqualTo(INFO);
  }
}
