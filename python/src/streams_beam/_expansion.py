"""Lets the engine expand Java's transforms. Beam would download a jar for each, and run Docker."""

import contextvars
from typing import Any

from apache_beam.transforms import external

from streams_beam import _engine

# Those of the engine for the pipeline that is being built.
flags: contextvars.ContextVar[tuple[str, ...]] = contextvars.ContextVar("flags", default=())


class ExpansionError(RuntimeError):
    """Java could not expand a transform."""


class _Stub(external.ExpansionAndArtifactRetrievalStub):
    Expand: Any

    def __init__(self) -> None:
        super().__init__(_engine.engine(flags.get()).channel())
        expand = self.Expand

        def checked(request: Any) -> Any:
            response = expand(request)
            if response.error:
                step = request.transform.unique_name
                raise ExpansionError(f"Cannot expand the step {step!r}: {response.error}")
            return response

        self.Expand = checked


def redirect() -> None:
    """Concerns only Beam's own jars. An address or a jar that the user names is left alone."""
    beams = external.BeamJarExpansionService
    choose = external._maybe_use_transform_service
    if "__exit__" in vars(beams):
        return
    beams.__enter__ = lambda self: (
        external.JavaJarExpansionService.__enter__(self) if self.is_existing_service() else _Stub()
    )
    beams.__exit__ = lambda self, *details: (
        external.JavaJarExpansionService.__exit__(self, *details)
        if self.is_existing_service()
        else None
    )
    external._maybe_use_transform_service = lambda service=None, options=None: (
        service if isinstance(service, beams) else choose(service, options)
    )
