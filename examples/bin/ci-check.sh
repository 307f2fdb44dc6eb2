#!/bin/sh
# A step for a CI server: bundle an application, submit it, wait for it, and check a metric.
# Usage: ci-check.sh FILE LEAST_WORDS [--option=value...]
# Exits with 0 if WordCount finds that many words in FILE. The options choose the context.
set -eu

if [ $# -lt 2 ]; then
  echo "Usage: ci-check.sh FILE LEAST_WORDS [--option=value...]" >&2
  exit 2
fi
input=$(readlink -f "$1")
least=$2
shift 2

home=${STREAMS_RUNNER_HOME:?Source examples/bin/streams-runner-env.sh first.}
tool=$home/bin/streams-beam
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"$tool" bundle --jar "$home/examples/streams-beam-examples.jar" --main-class WordCount \
  -o "$work/wordcount.sab"
job=$("$tool" submit "$work/wordcount.sab" --detach \
  -P "inputFile=$input" -P "output=$work/counts" "$@")

"$tool" wait --job "$job" --timeout 5m "$@" || {
  status=$?
  "$tool" cancel --job "$job" "$@" || :
  exit $status
}

"$tool" metrics --job "$job" --format json --namespace WordCount --name words "$@" >"$work/metrics"
words=$(jq '[.metrics[].value] | add // 0' "$work/metrics")
echo "Job $job counted $words words; the least is $least."
[ "$words" -ge "$least" ]
