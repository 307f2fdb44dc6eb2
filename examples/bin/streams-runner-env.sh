# shellcheck shell=bash
# Source this from bash or zsh. It sets STREAMS_RUNNER_HOME and STREAMS_BEAM_TOOLKIT, and puts
# streams-beam on PATH.

STREAMS_RUNNER_HOME=$(readlink -f "${BASH_SOURCE:-$0}")
STREAMS_RUNNER_HOME=${STREAMS_RUNNER_HOME%/examples/bin/*}
# In a checkout, the installation is the build's output.
if [ -d "$STREAMS_RUNNER_HOME/packaging" ]; then
  STREAMS_RUNNER_HOME=$STREAMS_RUNNER_HOME/packaging/target/streams-beam
fi

if [ -d "$STREAMS_RUNNER_HOME/com.ibm.streams.beam" ]; then
  export STREAMS_RUNNER_HOME
  export STREAMS_BEAM_TOOLKIT=$STREAMS_RUNNER_HOME/com.ibm.streams.beam
  case :$PATH: in
    *:"$STREAMS_RUNNER_HOME/bin":*) ;;
    *) export PATH=$STREAMS_RUNNER_HOME/bin:$PATH ;;
  esac
else
  echo "error: No installation at $STREAMS_RUNNER_HOME. Source this file from bash or zsh; in a checkout, run 'mvn package -DskipTests' first." >&2
  unset STREAMS_RUNNER_HOME
  false
fi
