"""The runner's options, in the spelling that they have on the command line."""

import argparse

from apache_beam.options.pipeline_options import PipelineOptions

_HELP = {
    "contextType": "Where the job runs. Default: LOCAL.",
    "parallelWidths": "Parallel channels, as in 2,Parse=4. Default: one for each worker.",
    "checkpointMillis": "Milliseconds between checkpoints, from which the job can resume.",
    "restartAttempts": "How often in a row the job restarts from its last checkpoint.",
    "bundleSize": "The most elements in a bundle.",
    "bundleMillis": "The longest time that a bundle stays open.",
    "jvmOptions": "Options for a JVM that then runs this job alone, as in -Xmx4g.",
    "traceRuntime": "Log levels of the engine.",
    "harnessStartSeconds": "How long a harness may take to connect.",
    "jarsToStage": "Jars with Java's transforms, separated by colons.",
}


class StreamsOptions(PipelineOptions):
    """`streams-beam submit --help` describes them in full."""

    @classmethod
    def _add_argparse_args(cls, parser: argparse.ArgumentParser) -> None:
        for name, text in _HELP.items():
            parser.add_argument(f"--{name}", help=text)
        parser.add_argument(
            "--with-deps",
            "--with_deps",
            dest="with_deps",
            help="The sets or Maven coordinates that have Java's transforms, as in kafka,sql.",
        )
