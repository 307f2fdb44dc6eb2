"""Runs Apache Beam pipelines on the streams-beam engine."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from streams_beam.options import StreamsOptions
    from streams_beam.result import JobError
    from streams_beam.runner import StreamsRunner

__all__ = ["JobError", "StreamsOptions", "StreamsRunner"]

_HOMES = {"JobError": "result", "StreamsOptions": "options", "StreamsRunner": "runner"}


def __getattr__(name: str) -> Any:
    """Imports late, so that the tool can say in its own words that Beam is missing."""
    if name not in _HOMES:
        raise AttributeError(name)
    return getattr(__import__("streams_beam." + _HOMES[name], fromlist=[name]), name)
