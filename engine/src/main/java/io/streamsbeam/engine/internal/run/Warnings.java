package io.streamsbeam.engine.internal.run;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What a job tells its user of records that it leaves behind. Any thread may call it. */
public final class Warnings {
  private static final Logger LOG = LoggerFactory.getLogger(Warnings.class);

  private final Set<List<String>> given = ConcurrentHashMap.newKeySet();

  void once(String step, String format, Object... more) {
    if (given.add(List.of(step, format))) {
      LOG.warn(format, Stream.concat(Stream.of(step), Stream.of(more)).toArray());
    }
  }
}
