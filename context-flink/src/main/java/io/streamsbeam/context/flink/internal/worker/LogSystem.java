package io.streamsbeam.context.flink.internal.worker;

import io.streamsbeam.base.internal.TraceLevel;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.core.config.Configurator;
import org.slf4j.LoggerFactory;

/** The library that writes a task manager's log. The root logger's name is empty. */
sealed interface LogSystem {
  /** The level in effect, be it the logger's own or inherited. */
  TraceLevel level(String logger);

  void setLevel(String logger, TraceLevel level);

  /** Empty for a library whose levels we cannot set. */
  static Optional<LogSystem> ofThisProcess() {
    String binding = LoggerFactory.getILoggerFactory().getClass().getSimpleName();
    return switch (binding) {
      case "Log4jLoggerFactory" -> Optional.of(new Log4j());
      case "JDK14LoggerFactory" -> Optional.of(new Jdk());
      default -> Optional.empty();
    };
  }

  /** That of Flink's distribution. */
  final class Log4j implements LogSystem {
    @Override
    public TraceLevel level(String logger) {
      Level level = LogManager.getLogger(logger).getLevel();
      return Stream.of(TraceLevel.values())
          .filter(ours -> Level.valueOf(ours.name()).isLessSpecificThan(level))
          .findFirst()
          .orElse(TraceLevel.TRACE);
    }

    @Override
    public void setLevel(String logger, TraceLevel level) {
      Configurator.setLevel(logger, Level.valueOf(level.name()));
    }
  }

  /** That of a cluster which runs from this product's jars. */
  final class Jdk implements LogSystem {
    /** The log manager forgets the level of a logger that nobody holds. */
    private final Set<Logger> held = new HashSet<>();

    @Override
    public TraceLevel level(String name) {
      Logger logger = Logger.getLogger(name);
      while (logger.getLevel() == null) {
        logger = logger.getParent();
      }
      return TraceLevel.of(logger.getLevel());
    }

    @Override
    public void setLevel(String name, TraceLevel level) {
      Logger logger = Logger.getLogger(name);
      logger.setLevel(level.threshold());
      held.add(logger);
    }
  }
}
