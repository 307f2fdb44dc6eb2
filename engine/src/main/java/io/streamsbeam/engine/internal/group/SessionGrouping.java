package io.streamsbeam.engine.internal.group;

import io.streamsbeam.engine.internal.checkpoint.Checkpoint;
import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.codec.Extent;
import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.element.EventTime;
import io.streamsbeam.engine.internal.element.Flow;
import io.streamsbeam.engine.internal.element.Keys;
import io.streamsbeam.engine.internal.run.Barrier;
import io.streamsbeam.engine.internal.run.Site;
import io.streamsbeam.engine.internal.spill.SpillWriter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.PriorityQueue;
import java.util.TreeMap;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.IntervalWindow;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/** The fast path for Beam's session windows when they fire once. Bounded input may spill. */
public final class SessionGrouping extends TableOperator {
  /** A key's sorted map, and a session's entries in that and in the queue. */
  private static final int INDEX_BYTES = 120;

  private final GroupRecords<Session> records;
  private final SpillWriter spills;
  private final boolean bounded;
  private final List<Extent> runs = new ArrayList<>();

  /** Each key's sessions by their start. They never overlap. */
  private Map<Object, NavigableMap<Long, Session>> byKey = new HashMap<>();

  /** Only for unbounded input. A session that has grown is queued again when it comes up. */
  private final PriorityQueue<Session> byEnd =
      new PriorityQueue<>(Comparator.comparingLong(session -> session.queuedEnd));

  public SessionGrouping(Site site, Flow input, Aggregation aggregation) {
    super(site, input, aggregation);
    this.records = new GroupRecords<>(keys, aggregation, Session::new);
    this.spills = new SpillWriter(job.spill());
    this.bounded = input.bounded();
  }

  @Override
  protected void process(@Nullable Object pair, Envelope envelope) throws IOException {
    Object key = keys.identity(Keys.keyOf(pair));
    long stamp = stampOf(envelope);
    for (BoundedWindow window : envelope.windows()) {
      long start = ((IntervalWindow) window).start().getMillis();
      long end = ((IntervalWindow) window).end().getMillis();
      if (end <= inputWatermark()) {
        dropLate(1);
        continue;
      }
      NavigableMap<Long, Session> sessions = sessionsOf(key);
      Map.Entry<Long, Session> before = sessions.lowerEntry(end);
      if (before != null && before.getValue().start <= start && start < before.getValue().end) {
        // As is usual, the element only lengthens one session.
        add(before.getValue(), Keys.valueOf(pair), stamp);
        before.getValue().end = Math.max(end, before.getValue().end);
        grow(0);
      } else {
        Session session = new Session();
        session.start = start;
        session.end = end;
        long bytes = start(session, key, aggregation.start(Keys.valueOf(pair)), stamp);
        insert(session, sessions);
        grow(bytes + INDEX_BYTES);
      }
    }
  }

  @Override
  protected void finishBundle() throws IOException {
    if (inputWatermark() == EventTime.END) {
      fireAll();
    }
    while (!byEnd.isEmpty() && byEnd.element().queuedEnd <= inputWatermark()) {
      Session session = byEnd.remove();
      if (session.absorbed) {
        continue;
      }
      if (session.end > inputWatermark()) {
        queue(session);
        continue;
      }
      NavigableMap<Long, Session> sessions = sessionsOf(session.key);
      sessions.remove(session.start);
      if (sessions.isEmpty()) {
        byKey.remove(session.key);
      }
      fire(session);
    }
  }

  @Override
  protected void snapshot(Barrier barrier) throws Exception {
    save(barrier, this::write);
  }

  @Override
  protected void restore(Checkpoint checkpoint) throws Exception {
    load(checkpoint, /* keyed= */ true, this::read);
  }

  private void write(Encoder out) throws IOException {
    for (Session session : allSessions()) {
      records.write(session, out);
    }
    records.finishList(runs, out);
  }

  private void read(Decoder in) throws IOException {
    records.readList(
        in,
        channel,
        (session, bytes) -> {
          insert(session, sessionsOf(session.key));
          grow(bytes + INDEX_BYTES);
        });
  }

  private NavigableMap<Long, Session> sessionsOf(Object key) {
    return byKey.computeIfAbsent(key, unused -> new TreeMap<>());
  }

  /** Adds a session, which takes in those that it overlaps. */
  private void insert(Session session, NavigableMap<Long, Session> sessions) {
    Map.Entry<Long, Session> before = sessions.lowerEntry(session.end);
    while (before != null && before.getValue().end > session.start) {
      Session other = before.getValue();
      sessions.remove(other.start);
      session.start = Math.min(session.start, other.start);
      session.end = Math.max(session.end, other.end);
      // The older partial comes first, because a merge usually copies the second into the first.
      merge(other, session.partial, session.stamp);
      session.partial = other.partial;
      session.stamp = other.stamp;
      other.partial = null;
      other.absorbed = true;
      before = sessions.lowerEntry(session.end);
    }
    sessions.put(session.start, session);
    if (!bounded) {
      queue(session);
    }
  }

  private void queue(Session session) {
    session.queuedEnd = session.end;
    byEnd.add(session);
  }

  private void grow(long sessionBytes) throws IOException {
    long bytes = sessionBytes + aggregation.takeGrowth();
    if (bounded && memory.grow(bytes)) {
      spill();
    }
  }

  private void spill() throws IOException {
    runs.add(spills.write(out -> records.writeRun(allSessions(), out)));
    byKey = new HashMap<>();
    memory.releaseAll();
  }

  private List<Session> allSessions() {
    List<Session> all = new ArrayList<>();
    byKey.values().forEach(sessions -> all.addAll(sessions.values()));
    return all;
  }

  private void fireAll() throws IOException {
    byEnd.clear();
    if (runs.isEmpty()) {
      for (var each = byKey.values().iterator(); each.hasNext(); each.remove()) {
        fire(each.next());
      }
      memory.releaseAll();
      return;
    }
    spill();
    NavigableMap<Long, Session> ofKey = new TreeMap<>();
    records.mergeRuns(runs, session -> insert(session, ofKey), () -> fire(ofKey));
    runs.clear();
    spills.forget();
  }

  private void fire(NavigableMap<Long, Session> sessions) {
    sessions.values().forEach(this::fire);
    sessions.clear();
  }

  private void fire(Session session) {
    IntervalWindow window =
        new IntervalWindow(Instant.ofEpochMilli(session.start), Instant.ofEpochMilli(session.end));
    fire(session, onlyPane(window));
  }
}
