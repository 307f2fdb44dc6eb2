package io.streamsbeam.cli.internal;

import io.streamsbeam.cli.internal.help.OptionsHelp;
import io.streamsbeam.cli.internal.shell.Shell;
import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;
import picocli.codegen.docgen.manpage.ManPageGenerator;

/** Writes the manual pages as AsciiDoc into a folder. {@code man/generate} runs it. */
public final class ManualSources {
  private ManualSources() {}

  public static void main(String[] arguments) throws IOException {
    Tool tool = new Tool(Shell.piped(System.out, System.err, Map.of()));
    CommandLine root = tool.commandLine(new RootCommand(), List.of());
    OptionsHelp.document(root.getCommandSpec());
    // The pages must not depend on the Java that wrote them.
    root.getCommandSpec().versionProvider(null).version("streams-beam");
    System.exit(
        ManPageGenerator.generateManPage(
            new File(arguments[0]), null, new boolean[0], true, root.getCommandSpec()));
  }
}
