package io.streamsbeam.portable.internal.launch;

import com.google.gson.Gson;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.HarnessOptions;
import io.streamsbeam.sdk.StreamsException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.beam.model.pipeline.v1.RunnerApi.Environment;
import org.apache.beam.sdk.options.PipelineOptions;

/**
 * The Python that built a pipeline. The components name members of the environment's payload, and
 * so are part of the bundle's format. Only a worker reads its other members.
 *
 * @param executable empty if it is not known
 * @param python its major and minor version, as in 3.11
 */
public record PythonSetup(String executable, String python, String beam) {
  public static PythonSetup of(Environment environment) {
    return new Gson().fromJson(environment.getPayload().toStringUtf8(), PythonSetup.class);
  }

  /** The pool of a Python that can read this one's pickles. */
  public PythonPool pool(PipelineOptions options) {
    String given = UserText.given(options.as(HarnessOptions.class).getPython());
    String chosen =
        given != null
            ? given
            : !executable.isEmpty() && Files.isExecutable(Path.of(executable))
                ? executable
                : PythonProgram.DEFAULT;
    String needed = "The job needs Python %s with apache-beam %s".formatted(python, beam);
    PythonPool pool;
    try {
      pool = PythonPool.of(chosen);
    } catch (StreamsException e) {
      throw StreamsException.input(needed + ". " + e.getMessage(), e);
    }
    PythonSetup found = pool.setup();
    if (!found.python.equals(python) || !found.beam.equals(beam)) {
      throw StreamsException.input(
          "%s, but %s is Python %s with %s. Name another with --python, or build the job again."
              .formatted(needed, UserText.quote(chosen), found.python, found.beam));
    }
    return pool;
  }
}
