package io.streamsbeam.tests.flink;

import io.streamsbeam.tests.kit.Product;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;

/** A {@code docker} that checks its arguments, and runs the real harness without a container. */
final class StandInDocker {
  static final Path HARNESS = Product.INSTALLATION.resolve("bin/streams-beam-harness");

  /** A container's id is its process id, padded to the length of a real one. */
  private static final String SCRIPT =
      """
      #!/bin/sh
      here=$(dirname "$0")
      echo "$*" >>"$here/calls"
      refuse() { echo "unexpected arguments: $all" >&2; exit 125; }
      all=$*
      for last; do :; done
      pid=$(echo "$last" | sed 's/^0*//')
      case $1 in
        pull) [ $# = 2 ] || refuse ;;
        run)
          case $all in "run -d "*"--network=host "*) ;; *) refuse ;; esac
          shift $(($# - 3))
          case "$2 $3" in --id=*" --provision_endpoint=localhost:"*) ;; *) refuse ;; esac
          [ "$1" != no/engine ] || { echo "Cannot connect to the Docker daemon" >&2; exit 125; }
          GREETING=$1 'HARNESS' "$2" "$3" >>"$here/output" 2>&1 </dev/null &
          printf '%064d\\n' $! ;;
        inspect) if kill -0 "$pid"; then echo true; else echo false; fi ;;
        logs) cat "$here/output" ;;
        kill) kill "$pid" || true ;;
        rm) ;;
        *) refuse ;;
      esac
      """;

  private StandInDocker() {}

  /** Returns the folder to put on the PATH. The file {@code calls} in it lists each call. */
  static Path writeTo(Path folder) throws IOException {
    Path docker = Files.createDirectories(folder).resolve("docker");
    Files.writeString(docker, SCRIPT.replace("HARNESS", HARNESS.toString()));
    Files.setPosixFilePermissions(docker, PosixFilePermissions.fromString("rwx------"));
    return folder;
  }
}
