package io.streamsbeam.translator.internal;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.base.internal.LogFormat;
import io.streamsbeam.base.internal.TraceLevel;
import io.streamsbeam.sdk.internal.TraceLevels;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Iterator;
import java.util.Optional;
import java.util.logging.LogRecord;
import org.jspecify.annotations.Nullable;
import org.slf4j.ILoggerFactory;
import org.slf4j.LoggerFactory;

/** The application's Logback, which the runner is not compiled against. */
final class Logback {
  private static final String APPENDER = "streams-beam";

  private final ILoggerFactory context;

  private Logback(ILoggerFactory context) {
    this.context = context;
  }

  static Optional<Logback> ifInUse() {
    ILoggerFactory factory = LoggerFactory.getILoggerFactory();
    return factory.getClass().getName().equals("ch.qos.logback.classic.LoggerContext")
        ? Optional.of(new Logback(factory))
        : Optional.empty();
  }

  /** Sets a logger's level, and returns what undoes that. */
  Runnable setLevel(String name, TraceLevel level) {
    Object logger = context.getLogger(name.isEmpty() ? org.slf4j.Logger.ROOT_LOGGER_NAME : name);
    Object before = call(logger, "getLevel");
    try {
      call(logger, "setLevel", type("classic.Level").getField(level.name()).get(null));
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("Logback has no level " + level, e);
    }
    return () -> call(logger, "setLevel", before);
  }

  /** The root level is meant for the application. The runner keeps its default, unless named. */
  void quietenRunner() {
    if (call(context.getLogger(TraceLevels.RUNNER), "getLevel") == null
        && context.getLogger(TraceLevels.RUNNER).isInfoEnabled()) {
      var unused = setLevel(TraceLevels.RUNNER, TraceLevel.WARN);
    }
  }

  /** What goes to the console reaches a job's log anyway. This brings the rest there. */
  void copyToJobLogs() {
    Object root = context.getLogger(org.slf4j.Logger.ROOT_LOGGER_NAME);
    if (call(root, "getAppender", APPENDER) != null || writesToConsole(root)) {
      return;
    }
    Class<?> appender = type("core.Appender");
    InvocationHandler handler =
        (proxy, method, arguments) ->
            switch (method.getName()) {
              case "doAppend" -> copy(arguments[0]);
              case "getName", "toString" -> APPENDER;
              case "isStarted" -> true;
              case "hashCode" -> System.identityHashCode(proxy);
              case "equals" -> arguments[0] == proxy;
              default -> null;
            };
    call(
        root,
        "addAppender",
        Proxy.newProxyInstance(appender.getClassLoader(), new Class<?>[] {appender}, handler));
  }

  private boolean writesToConsole(Object holder) {
    // An asynchronous appender prints on a thread that belongs to no job.
    if (type("core.spi.AppenderAttachable").isInstance(holder)
        && (StandardStreams.copiesEveryThread()
            || !type("core.AsyncAppenderBase").isInstance(holder))) {
      var appenders = (Iterator<?>) requireNonNull(call(holder, "iteratorForAppenders"));
      while (appenders.hasNext()) {
        if (writesToConsole(appenders.next())) {
          return true;
        }
      }
    }
    return type("core.ConsoleAppender").isInstance(holder);
  }

  private @Nullable Object copy(Object event) {
    TraceLevel level = TraceLevel.valueOf(String.valueOf(call(event, "getLevel")));
    LogRecord record =
        new LogRecord(level.threshold(), (String) call(event, "getFormattedMessage"));
    record.setLoggerName((String) call(event, "getLoggerName"));
    Object thrown = call(event, "getThrowableProxy");
    if (type("classic.spi.ThrowableProxy").isInstance(thrown)) {
      record.setThrown((Throwable) call(requireNonNull(thrown), "getThrowable"));
    }
    StandardStreams.copy(new LogFormat().format(record));
    return null;
  }

  private Class<?> type(String name) {
    try {
      return Class.forName("ch.qos.logback." + name, true, context.getClass().getClassLoader());
    } catch (ClassNotFoundException e) {
      throw new IllegalStateException("Logback lacks " + name, e);
    }
  }

  private static @Nullable Object call(Object target, String name, @Nullable Object... arguments) {
    for (Method method : target.getClass().getMethods()) {
      if (method.getName().equals(name) && method.getParameterCount() == arguments.length) {
        try {
          return method.invoke(target, arguments);
        } catch (ReflectiveOperationException e) {
          throw new IllegalStateException("Cannot call " + method, e);
        }
      }
    }
    throw new IllegalStateException("Logback lacks the method " + name);
  }
}
