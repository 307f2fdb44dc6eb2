"""Beam's own tests of a portable runner, through `job-server` and a LOOPBACK worker."""

from typing import Any

import pytest
from apache_beam.options.pipeline_options import DebugOptions, PortableOptions
from apache_beam.runners.portability import portable_runner_test as beams


@pytest.fixture(autouse=True, scope="class")
def _endpoint(request: pytest.FixtureRequest, job_server: str) -> None:
    request.cls._job_endpoint = job_server


class EngineTest(beams.PortableRunnerTest):
    def create_options(self) -> Any:
        options = super().create_options()
        options.view_as(PortableOptions).environment_type = "LOOPBACK"
        options.view_as(PortableOptions).sdk_worker_parallelism = 2
        # It would run pip for every pipeline.
        options.view_as(DebugOptions).add_experiment("disable_logging_submission_environment")
        return options

    def test_metrics(self) -> None:
        super().test_metrics(check_bounded_trie=True)
