package io.streamsbeam.cli.internal.input;

import io.streamsbeam.staging.internal.JarGlobs;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * The part of the installation that runs pipelines of other languages. Only their jobs carry it.
 */
public final class PortablePart {
  public static final String SCRIPT_MAIN = "io.streamsbeam.portable.internal.ScriptMain";
  public static final String SERVER_MAIN = "io.streamsbeam.portable.internal.JobServerMain";

  private PortablePart() {}

  /**
   * Copies, since a job leaves out jars of the installation. Ours comes first, and gets the name.
   */
  public static List<Path> jars(String name) throws IOException {
    Path ours = Installation.toolkit().portableJar();
    List<Path> jars = new ArrayList<>(List.of(ProgramJar.copy(ours, name)));
    for (Path library : JarGlobs.list(ours.resolveSibling(""), "*")) {
      if (!library.equals(ours)) {
        jars.add(ProgramJar.copy(library, ProgramJar.stem(library)));
      }
    }
    return jars;
  }
}
