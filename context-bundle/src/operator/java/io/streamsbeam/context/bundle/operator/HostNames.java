package io.streamsbeam.context.bundle.operator;

/** The names on which the SPL source, the operator, the bundle and the client agree. */
public final class HostNames {
  /** Operator parameter: the bundle's path. */
  public static final String BUNDLE = "bundle";

  /** Operator and submission-time parameter: the launcher of the host's Java 17. */
  public static final String JAVA = "hostJava";

  /** Operator parameter: the job's parameters, each as name=value. */
  public static final String PARAMETERS = "jobParameters";

  /**
   * Operator and submission-time parameter: further parameters for the bundle, which set its
   * options, in the form of a URL's query. SPL must declare each parameter, and these can be any.
   */
  public static final String OPTIONS = "streamsBeamOptions";

  /** The value of a job parameter that was not given. SPL has no null. */
  public static final String UNSET = "streamsBeam.unset";

  /**
   * Variable: the properties file in which the bundle keeps its metrics for the operator. Each key
   * is a metric's name; its value is the kind, the number and the description, with a space
   * between.
   */
  public static final String MIRROR_VARIABLE = "STREAMS_BEAM_MIRROR";

  /** Gauge: the job's state, as one of the numbers below. Streams has no finished state. */
  public static final String STATE = "streamsBeam.state";

  public static final int STARTING = 0;
  public static final int RUNNING = 1;
  public static final int DONE = 2;
  public static final int FAILED = 3;
  public static final int CANCELLED = 4;

  /** Gauge: when the job ended, in epoch milliseconds. */
  public static final String ENDED = "streamsBeam.ended";

  // A metric's description is the only text that an operator can publish.
  public static final String FAILURE_MESSAGE = "streamsBeam.failure.message";
  public static final String FAILURE_STEP = "streamsBeam.failure.step";
  public static final String FAILURE_TRACE = "streamsBeam.failure.trace";

  private HostNames() {}
}
