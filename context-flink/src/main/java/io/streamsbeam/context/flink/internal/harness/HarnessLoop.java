package io.streamsbeam.context.flink.internal.harness;

import java.util.Set;
import java.util.logging.Logger;
import org.apache.beam.fn.harness.FnHarness;
import org.apache.beam.model.fnexecution.v1.ProvisionApi.ProvisionInfo;
import org.apache.beam.sdk.fn.JvmInitializers;
import org.apache.beam.sdk.util.construction.PipelineOptionsTranslation;

/** Runs Beam's Java harness. Its own {@code main} is passed over: that prints every option. */
public final class HarnessLoop {
  /** Beam's harness never closes its data channel, and gRPC reports that with a stack trace. */
  private static final Logger ORPHANS =
      Logger.getLogger(
          "org.apache.beam.vendor.grpc.v1p69p0.io.grpc.internal.ManagedChannelOrphanWrapper");

  private HarnessLoop() {}

  /** Called by {@link Boot} in the class loader of the job's jars, hence the plain types. */
  public static void start(String workerId, byte[] provisionInfo) throws Exception {
    JvmInitializers.runOnStartup();
    run(workerId, ProvisionInfo.parseFrom(provisionInfo));
  }

  /** Returns when the task manager hangs up. */
  static void run(String workerId, ProvisionInfo info) throws Exception {
    // A filter, because the harness resets all levels.
    ORPHANS.setFilter(record -> false);
    FnHarness.main(
        workerId,
        PipelineOptionsTranslation.fromProto(info.getPipelineOptions()),
        Set.copyOf(info.getRunnerCapabilitiesList()),
        info.getLoggingEndpoint(),
        info.getControlEndpoint(),
        null);
  }
}
