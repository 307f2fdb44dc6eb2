package io.streamsbeam.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.cli.internal.shell.Shell;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.Map;

/** One run of the tool in this process. */
public record ToolRun(int status, String out, String err) {
  public static ToolRun of(Map<String, String> environment, String... arguments) {
    var out = new ByteArrayOutputStream();
    var err = new ByteArrayOutputStream();
    Shell shell =
        Shell.piped(
            new PrintStream(out, true, UTF_8), new PrintStream(err, true, UTF_8), environment);
    int status = new Tool(shell).run(arguments);
    return new ToolRun(status, out.toString(UTF_8), err.toString(UTF_8));
  }
}
