package io.streamsbeam.portable.internal.fn;

import org.apache.beam.model.fnexecution.v1.BeamFnApi.LogControl;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.LogEntry;
import org.apache.beam.model.fnexecution.v1.BeamFnLoggingGrpc;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.stub.StreamObserver;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Takes the log records of harnesses into this process's log. */
final class HarnessLog extends BeamFnLoggingGrpc.BeamFnLoggingImplBase {
  private static final Logger LOG = LoggerFactory.getLogger("harness");

  @Override
  public StreamObserver<LogEntry.List> logging(StreamObserver<LogControl> answers) {
    return LoopbackServers.reading(
        entries -> entries.getLogEntriesList().forEach(HarnessLog::log),
        LoopbackServers.lenient(answers)::onCompleted);
  }

  private static void log(LogEntry entry) {
    Level level =
        switch (entry.getSeverity()) {
          case CRITICAL, ERROR -> Level.ERROR;
          case WARN -> Level.WARN;
          case DEBUG -> Level.DEBUG;
          case TRACE -> Level.TRACE;
          default -> Level.INFO;
        };
    LOG.atLevel(level).log("{}", (entry.getMessage() + "\n" + entry.getTrace()).strip());
  }
}
