"""A submitted job, as the script sees it."""

import atexit
import os
import sys
from collections.abc import Callable, Sequence
from typing import Any

import grpc
from apache_beam.portability.api import beam_job_api_pb2 as api
from apache_beam.runners.portability import portable_runner
from apache_beam.runners.runner import PipelineState


class JobError(RuntimeError):
    """The job was refused, has failed, or was cancelled by someone else."""


class StreamsResult(portable_runner.PipelineResult):
    def __init__(self, service: Any, job_id: str, cleanups: Sequence[Callable[[], Any]]) -> None:
        super().__init__(service, job_id, None, None, cleanups)
        self._cancelled = False

    @property
    def job_id(self) -> str:
        """The id that the job commands take."""
        return str(self._job_id)

    def metrics(self) -> Any:
        """The values of this moment."""
        request = api.GetJobMetricsRequest(job_id=self._job_id)
        return portable_runner.PortableMetrics(self._job_service.GetJobMetrics(request))

    def cancel(self) -> str:
        self._cancelled = True
        self._job_service.Cancel(api.CancelJobRequest(job_id=self._job_id))
        return self.wait_until_finish()

    def wait_until_finish(self, duration: float | None = None) -> str:
        """Returns the job's state once it has ended, or after so many milliseconds."""
        request = api.JobMessagesRequest(job_id=self._job_id)
        state, why = PipelineState.RUNNING, f"Job {self._job_id} was cancelled."
        try:
            timeout = duration / 1000 if duration else None
            for message in self._job_service.GetMessageStream(request, timeout=timeout):
                if message.HasField("message_response"):
                    why = message.message_response.message_text
                else:
                    state = self.runner_api_state_to_pipeline_state(message.state_response.state)
        except grpc.RpcError as error:
            if error.code() == grpc.StatusCode.DEADLINE_EXCEEDED:
                return str(state)
            state, why = PipelineState.FAILED, f"The engine of job {self._job_id} has gone."
        except KeyboardInterrupt:
            atexit.unregister(self.finish_at_exit)
            raise
        atexit.unregister(self.finish_at_exit)
        self._cleanup()
        if state == PipelineState.DONE or (state == PipelineState.CANCELLED and self._cancelled):
            return str(state)
        raise JobError(why)

    def finish_at_exit(self) -> None:
        """Python's own local runners finish within run(), so many scripts never wait."""
        if hasattr(sys, "last_value"):
            return
        try:
            self.wait_until_finish()
        except JobError as error:
            print(error, file=sys.stderr, flush=True)
            sys.stdout.flush()
            # Nothing else changes the exit status by now.
            os._exit(1)
