package io.streamsbeam.context.distributed;

import io.streamsbeam.context.standin.FakeTiming;
import io.streamsbeam.context.standin.StandInServer;
import io.streamsbeam.context.standin.Submissions;
import io.streamsbeam.translator.context.JobHandle;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.options.PipelineOptions;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.io.TempDir;

/** The context, with options and variables that a test can change, and a stand-in server. */
abstract class StandInFixture {
  static final String JOBS = StandInServer.INSTANCE + "/jobs";
  static final String UPLOAD = "POST " + StandInServer.INSTANCE + "/applicationbundles";
  static final String BASIC = "Basic YW5uOnMzY3JldA==";

  @TempDir Path folder;
  @AutoClose final StandInServer server = new StandInServer();
  final FakeTiming timing = new FakeTiming();
  final Map<String, String> variables = new HashMap<>();
  final Map<String, String> options =
      new HashMap<>(
          Map.of(
              "restUrl", server.url() + "/streams/rest",
              "userName", "ann",
              "userPassword", "s3cret"));
  final DistributedContext context = new DistributedContext(variables, timing);

  PipelineOptions parsed() {
    return Submissions.options(options);
  }

  JobHandle submit(Path bundle) {
    return context.submit(Submissions.of(bundle, options));
  }

  JobHandle job(String id) {
    return context.find(id, parsed()).orElseThrow();
  }

  /** The next position and the text of the log from a position. */
  static List<Object> log(JobHandle job, long position) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    List<Object> result = new ArrayList<>(List.of(job.copyLog(position, out)));
    result.add(out.toString(StandardCharsets.UTF_8));
    return result;
  }
}
