package io.streamsbeam.context.flink.internal.worker;

import io.streamsbeam.context.flink.internal.metrics.TaskReport;
import java.util.List;
import org.apache.flink.api.common.functions.Function;
import org.apache.flink.runtime.execution.Environment;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobgraph.JobVertex;
import org.apache.flink.runtime.jobgraph.tasks.TaskInvokable;
import org.apache.flink.runtime.operators.BatchTask;
import org.apache.flink.runtime.operators.DataSourceTask;
import org.apache.flink.streaming.api.functions.source.SourceFunction;
import org.apache.flink.streaming.api.operators.StreamSource;
import org.apache.flink.streaming.runtime.tasks.OneInputStreamTask;
import org.apache.flink.streaming.runtime.tasks.SourceOperatorStreamTask;
import org.apache.flink.streaming.runtime.tasks.SourceStreamTask;
import org.apache.flink.streaming.runtime.tasks.TwoInputStreamTask;

/**
 * Flink's kinds of task that run user code, each made to set the job up on its task manager first
 * and to report metrics. Neither Flink nor Beam has a hook for that which a job can bring along.
 */
public final class WorkerTasks {
  private static final List<Class<? extends TaskInvokable>> KINDS =
      List.of(
          Batch.class,
          BatchSource.class,
          OneInput.class,
          TwoInput.class,
          FunctionSource.class,
          OperatorSource.class);

  private WorkerTasks() {}

  /** Makes the job use these classes in place of Flink's. */
  public static void install(JobGraph job) {
    for (JobVertex vertex : job.getVertices()) {
      for (Class<? extends TaskInvokable> kind : KINDS) {
        if (kind.getSuperclass().getName().equals(vertex.getInvokableClassName())) {
          vertex.setInvokableClass(kind);
        }
      }
    }
  }

  private static void report(TaskInvokable task, Environment environment) {
    TaskReport.attach(task, environment, WorkerJob.of(environment).stepNames());
  }

  private static Environment prepared(Environment environment) {
    WorkerJob.of(environment).add(environment);
    return environment;
  }

  public static final class Batch extends BatchTask<Function, Object> {
    public Batch(Environment environment) {
      super(prepared(environment));
      report(this, environment);
    }
  }

  public static final class BatchSource extends DataSourceTask<Object> {
    public BatchSource(Environment environment) {
      super(prepared(environment));
      report(this, environment);
    }
  }

  public static final class OneInput extends OneInputStreamTask<Object, Object> {
    public OneInput(Environment environment) throws Exception {
      super(prepared(environment));
      report(this, environment);
    }
  }

  public static final class TwoInput extends TwoInputStreamTask<Object, Object, Object> {
    public TwoInput(Environment environment) throws Exception {
      super(prepared(environment));
      report(this, environment);
    }
  }

  @SuppressWarnings("deprecation") // Beam still makes such sources.
  public static final class FunctionSource
      extends SourceStreamTask<
          Object, SourceFunction<Object>, StreamSource<Object, SourceFunction<Object>>> {
    public FunctionSource(Environment environment) throws Exception {
      super(prepared(environment));
      report(this, environment);
    }
  }

  public static final class OperatorSource extends SourceOperatorStreamTask<Object> {
    public OperatorSource(Environment environment) throws Exception {
      super(prepared(environment));
      report(this, environment);
    }
  }
}
