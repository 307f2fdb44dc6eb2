package io.streamsbeam.context.standin;

import io.streamsbeam.http.internal.Timing;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** A clock that moves only by pauses, which take no time. */
public final class FakeTiming implements Timing {
  public static final Instant START = Instant.parse("2026-01-01T00:00:00Z");

  private final List<Duration> pauses = new ArrayList<>();
  private Instant now = START;

  @Override
  public synchronized Instant now() {
    return now;
  }

  @Override
  public synchronized void pause(Duration time) {
    pauses.add(time);
    now = now.plus(time);
  }

  public synchronized List<Long> pauseMillis() {
    return pauses.stream().map(Duration::toMillis).toList();
  }
}
