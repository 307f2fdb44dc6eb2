package io.streamsbeam.tests.product;

import io.streamsbeam.tests.kit.Outcome;
import io.streamsbeam.tests.kit.Product;
import io.streamsbeam.tests.kit.Started;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Runs the commands of a page of the manual. */
final class Manual {
  private static final Pattern BLOCK = Pattern.compile("(?ms)^```sh\n(.*?)^```");

  private Manual() {}

  /** Runs the page's {@code sh} blocks in one shell, which stops at the first that fails. */
  static Outcome follow(Path page, Product user, Path workingFolder) throws IOException {
    String commands =
        BLOCK
            .matcher(Files.readString(page))
            .results()
            .map(block -> block.group(1))
            .collect(Collectors.joining());
    return user.startProgram("bash", "-ec", "cd \"$0\"\n" + commands, workingFolder)
        .finish(Started.PATIENCE.multipliedBy(4))
        .succeeded();
  }
}
