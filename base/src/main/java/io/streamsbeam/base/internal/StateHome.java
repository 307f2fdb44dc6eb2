package io.streamsbeam.base.internal;

import java.nio.file.Path;
import java.util.Map;

/** The folder of this user's jobs and instance. */
public final class StateHome {
  private StateHome() {}

  /** {@code $STREAMS_BEAM_HOME}, or else {@code streams-beam} in the XDG state directory. */
  public static Path of(Map<String, String> environment) {
    String given = UserText.given(environment.get("STREAMS_BEAM_HOME"));
    if (given != null) {
      return UserPaths.parse(given, "STREAMS_BEAM_HOME");
    }
    // The XDG specification says to ignore a relative path.
    String state = UserText.given(environment.get("XDG_STATE_HOME"));
    if (state == null || !state.startsWith("/")) {
      String home = UserText.given(environment.get("HOME"));
      state = (home == null ? System.getProperty("user.home") : home) + "/.local/state";
    }
    return UserPaths.parse(state, "XDG_STATE_HOME").resolve("streams-beam");
  }
}
