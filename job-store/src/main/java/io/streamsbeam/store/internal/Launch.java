package io.streamsbeam.store.internal;

import io.streamsbeam.sdk.StreamsException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * How to start a job's own JVM, this time.
 *
 * @param attached whether the job shares this process's output and its fate
 * @param secrets pipeline options that are not stored, by name
 * @param changes pipeline options that replace the stored ones from now on, by name
 */
public record Launch(
    boolean attached,
    List<String> jvmOptions,
    Map<String, String> secrets,
    Map<String, String> changes) {
  private static final String JVM_OPTIONS = "jvmOptions";

  /** Sorts the options that were given to a resume, and refuses those that it cannot take. */
  public static Launch toResume(JobFolder job, boolean attached, Map<String, String> options) {
    JobSetup setup = job.record().setup();
    List<String> allowed = new ArrayList<>(setup.secrets());
    allowed.addAll(JobSetup.CHANGEABLE);
    allowed.add(JVM_OPTIONS);
    for (String name : options.keySet()) {
      if (!allowed.contains(name)) {
        throw StreamsException.input(
            "resume cannot take --%s, only --%s. To change code or other options, use 'streams-beam update'."
                .formatted(name, String.join(", --", allowed)));
      }
    }
    String jvmOptions = options.get(JVM_OPTIONS);
    return new Launch(
        attached,
        jvmOptions == null ? setup.jvmOptions() : JobCommandLine.jvmOptions(jvmOptions),
        only(setup.secrets(), options),
        only(JobSetup.CHANGEABLE, options));
  }

  private static Map<String, String> only(List<String> names, Map<String, String> options) {
    Map<String, String> chosen = new HashMap<>(options);
    chosen.keySet().retainAll(names);
    return chosen;
  }

  @Override
  public String toString() {
    return "a launch with " + jvmOptions;
  }
}
