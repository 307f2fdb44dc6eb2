# shellcheck shell=sh
# Sourced by the launchers. Sets $java to a Java 17 or later and $java_release to its description,
# or exits with a message.

fail() {
  echo "error: $1" >&2
  exit 2
}

if [ -n "${JAVA_HOME:-}" ]; then
  java=$JAVA_HOME/bin/java
  [ -x "$java" ] || fail "JAVA_HOME is '$JAVA_HOME', which has no bin/java. Point it at Java 17 or later, or unset it."
else
  java=$(command -v java) || fail "No Java was found. Install Java 17 or later, and put it on PATH or set JAVA_HOME."
fi
case $java in
  /*) ;;
  *) java=$PWD/$java ;;
esac

# Reading the release file saves starting a JVM. A wrapper script has none, and must be asked.
java_release=$(readlink -f "$java")
java_release=${java_release%/bin/java}/release
if [ -f "$java_release" ]; then
  java_release=$(cat "$java_release")
  java_version=${java_release#*JAVA_VERSION=\"}
else
  java_release=$("$java" -version 2>&1) || fail "'$java' does not start. Install Java 17 or later, and put it on PATH or set JAVA_HOME."
  java_version=${java_release#*version \"}
fi
java_version=${java_version%%\"*}

case $java_version in
  [1-9] | [1-9][!0-9]* | 1[0-6] | 1[0-6][!0-9]*)
    fail "'$java' is Java $java_version, and streams-beam needs 17 or later. Set JAVA_HOME to a newer one."
    ;;
esac
