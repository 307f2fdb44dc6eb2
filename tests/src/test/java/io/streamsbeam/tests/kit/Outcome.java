package io.streamsbeam.tests.kit;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonParser;

/** How a process ended. */
public record Outcome(int status, String out, String err) {
  public Outcome succeeded() {
    return exitedWith(0);
  }

  public Outcome exitedWith(int expected) {
    assertThat(status).as("exit status%nstdout: %s%nstderr: %s", out, err).isEqualTo(expected);
    return this;
  }

  /** Asserts status 2, and a message with these parts and without a stack trace. */
  public Outcome refused(String... parts) {
    exitedWith(2);
    assertThat(err).contains(parts).doesNotContain("\tat ");
    return this;
  }

  /** Standard output, which must be one JSON value and nothing else. */
  public JsonElement json() {
    return JsonParser.parseString(out);
  }
}
