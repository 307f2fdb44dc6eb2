package io.streamsbeam.context.distributed.internal;

import io.streamsbeam.base.internal.Redactor;
import io.streamsbeam.base.internal.TypedArguments;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** A password as the user gave it: the first line of a file, or else the text itself. */
public final class GivenPassword {
  private final String value;
  private final Optional<Path> file;

  public GivenPassword(String given, String option) {
    this.file = UserPaths.ifFile(given);
    this.value =
        file.map(path -> UserText.firstLine(path, "the " + option + " file"))
            .orElseGet(() -> UserText.strip(TypedArguments.restore(given)));
    Redactor.add(value);
  }

  public String value() {
    return value;
  }

  /** The file's absolute path, which unlike the password may be stored. A pipe has none. */
  public Optional<String> path() {
    return file.filter(Files::isRegularFile).map(UserPaths::text);
  }

  /** Whether this was probably meant as the path of a file that is not there. */
  public boolean looksLikeMissingFile() {
    return file.isEmpty() && value.matches("(~|\\.{0,2})/.*|.*\\.txt");
  }
}
