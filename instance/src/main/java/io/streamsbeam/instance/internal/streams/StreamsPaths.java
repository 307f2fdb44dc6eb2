package io.streamsbeam.instance.internal.streams;

/** Where the Streams REST API is. */
public final class StreamsPaths {
  /** The id of the one instance that the server has. */
  public static final String INSTANCE_ID = "streams-beam";

  public static final String ROOT = "/streams/rest";
  static final String INSTANCES = ROOT + "/instances";
  public static final String INSTANCE = INSTANCES + "/" + INSTANCE_ID;
  static final String JOBS = INSTANCE + "/jobs";

  /** The route of one job. */
  static final String JOB = JOBS + "/{job}";

  private StreamsPaths() {}

  public static String job(String id) {
    return JOBS + "/" + id;
  }
}
