package io.streamsbeam.portable.internal;

import io.streamsbeam.portable.internal.jobs.JobEndpoint;
import io.streamsbeam.portable.internal.jobs.JobOptions;
import io.streamsbeam.portable.internal.launch.PythonPool;
import io.streamsbeam.portable.internal.launch.PythonProgram;
import io.streamsbeam.translator.internal.Logging;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Serves Beam's Job API until the process ends. */
public final class JobServerMain {
  private JobServerMain() {}

  /**
   * The first argument is a port, or else the file in which Python's runner class expects a private
   * endpoint. The others are options for every job.
   */
  public static void main(String[] given) throws IOException, InterruptedException {
    List<String> arguments =
        Stream.of(given).skip(1).filter(argument -> !argument.startsWith("--runner=")).toList();
    JobOptions options = new JobOptions(arguments, null, /* choosesContext= */ false);
    if (given[0].matches("\\d+")) {
      Logging.translating(options.parse(List.of()));
      JobEndpoint endpoint = JobEndpoint.open(Integer.parseInt(given[0]), options);
      System.err.println(
          "Beam's clients send no credentials, so every user of this machine can now run code as "
              + System.getProperty("user.name")
              + ".");
      System.out.println("Job and expansion service listening on " + endpoint.address());
      endpoint.awaitEnd();
      return;
    }
    PythonPool.warmUp(PythonProgram.chosenIn(arguments));
    JobEndpoint endpoint = JobEndpoint.privateTo(Path.of(given[0]), options);
    // The pipe ends with the program that has started this one, however that ends.
    System.in.transferTo(OutputStream.nullOutputStream());
    endpoint.cancelAttachedJobs();
  }
}
