"""Runs a user's script or YAML file for `streams-beam submit`."""

import argparse
import json
import os
import runpy
import sys
import traceback
from pathlib import Path

import apache_beam
from apache_beam.options.pipeline_options import StandardOptions

from streams_beam import _engine, _expansion
from streams_beam.result import JobError

INTERRUPTED = 130


def run(folder: str, file: str, is_yaml: bool) -> str | None:
    """Returns what is wrong with the file, if that keeps it from running."""
    _engine.use_tool(Path(folder))
    _expansion.redirect()
    StandardOptions.DEFAULT_RUNNER = "streams_beam.StreamsRunner"
    sys.path[0] = os.path.dirname(os.path.realpath(file))
    try:
        sys.argv = [file, *json.loads(_engine.await_file(Path(folder, "arguments")))]
        return run_yaml(file, Path(folder, "yaml")) if is_yaml else run_script(file)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except JobError:
        # The tool has said why.
        sys.exit(1)


def run_script(file: str) -> str | None:
    try:
        compile(Path(file).read_bytes(), file, "exec")
    except (SyntaxError, ValueError) as error:
        return f"{file!r} is not valid Python:\n" + describe(error)
    try:
        runpy.run_path(file, run_name="__main__")
    except JobError:
        raise
    except _expansion.ExpansionError as error:
        return str(error)
    except Exception as error:
        frames = error.__traceback__
        while frames and frames.tb_frame.f_code.co_filename != file:
            frames = frames.tb_next
        traceback.print_exception(type(error), error, frames)
        sys.exit(1)
    return None


def run_yaml(file: str, text: Path) -> str | None:
    try:
        from apache_beam.yaml import main, yaml_transform
    except ImportError as error:
        return f"Beam YAML needs more: {error}. Run: pip install 'apache-beam[yaml]'"
    parser = argparse.ArgumentParser(prog=file, allow_abbrev=False)
    parser.add_argument("--jinja_variables", type=json.loads, default={})
    known, arguments = parser.parse_known_args()
    try:
        spec = yaml_transform.expand_jinja(
            text.read_text("utf-8"), known.jinja_variables, [os.path.dirname(file)]
        )
        options, build = main.build_pipeline_components_from_yaml(
            spec, arguments, pipeline_path=file
        )
        pipeline = apache_beam.Pipeline(options=options)
        build(pipeline)
    except Exception as error:
        return f"{file!r} is no pipeline that Beam YAML can build:\n" + describe(error)
    pipeline.run().wait_until_finish()
    return None


def describe(error: BaseException) -> str:
    if isinstance(error, SyntaxError):
        return "".join(traceback.format_exception_only(type(error), error)).rstrip()
    # The validator's own text goes on to print the whole schema.
    return str(getattr(error, "message", None) or error).strip() or type(error).__name__
