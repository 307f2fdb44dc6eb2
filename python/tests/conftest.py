"""The tests run the packaged product, with a home of their own."""

import os
import subprocess
from collections.abc import Iterator
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parents[2]
LAUNCHER = CHECKOUT / "packaging/target/streams-beam/bin/streams-beam"


@pytest.fixture(scope="session")
def job_server(programs: Path) -> Iterator[str]:
    """The address of a server that all tests share."""
    command = [str(LAUNCHER), "job-server", "--port=0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            yield server.stdout.readline().split()[-1]
        finally:
            server.terminate()


@pytest.fixture(scope="session", autouse=True)
def programs(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """A folder that comes first on the PATH of the engine that the runner class starts."""
    folder = tmp_path_factory.mktemp("programs")
    os.environ["PATH"] = os.pathsep.join([str(folder), str(LAUNCHER.parent), os.environ["PATH"]])
    os.environ["STREAMS_BEAM_HOME"] = str(tmp_path_factory.mktemp("home"))
    return folder
