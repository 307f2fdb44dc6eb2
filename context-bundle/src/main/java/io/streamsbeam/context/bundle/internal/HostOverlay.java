package io.streamsbeam.context.bundle.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.bundle.internal.Overlay;
import io.streamsbeam.context.bundle.operator.HostNames;
import io.streamsbeam.sdk.RemoteContextOptions;
import io.streamsbeam.sdk.internal.TraceLevels;
import io.streamsbeam.translator.context.Submission;
import java.net.URLEncoder;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.TreeMap;

/** A submission's overlay as IBM Streams takes it: with only parameters that the SPL declares. */
public final class HostOverlay {
  private HostOverlay() {}

  public static String of(Submission submission) {
    Overlay overlay = Overlay.parse(submission.overlay());
    Map<String, String> parameters = new TreeMap<>(overlay.parameters());
    if (!submission.foreign()) {
      parameters.put(Overlay.OPTION_PREFIX + "jobName", submission.jobName());
      StringJoiner options = new StringJoiner("&");
      for (String name : new TreeMap<>(parameters).keySet()) {
        if (name.startsWith(Overlay.OPTION_PREFIX)) {
          options.add(name + "=" + URLEncoder.encode(parameters.remove(name), UTF_8));
        }
      }
      parameters.put(HostNames.OPTIONS, options.toString());
    }
    String java = UserText.given(submission.options().as(RemoteContextOptions.class).getHostJava());
    if (java != null) {
      parameters.put(HostNames.JAVA, java);
    }
    return overlay.toJson(
        submission.jobName(),
        Objects.requireNonNullElse(
            overlay.tracing(), TraceLevels.runtime(submission.options()).overall()),
        parameters);
  }
}
