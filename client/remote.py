"""A typed client of the gRPC service."""

import contextlib
import math
import re
import time
from collections.abc import Callable, Generator, Iterator
from pathlib import Path
from typing import Any, Self, TypeVar, cast

import grpc
from google.rpc import error_details_pb2
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_status import rpc_status

from cellwright.client.errors import ServiceError
from cellwright.engine.connections import bad_setting, checked_token, parse_address, read_authorities, read_identity
from cellwright.model.findings import Code, Finding, InvalidInputError, counted
from cellwright.v1.jobs_pb2 import (
    JOB_STATE_UNSPECIFIED,
    CancelJobRequest,
    CreateJobRequest,
    DeleteJobRequest,
    GetJobRequest,
    Job,
    JobState,
    ListJobsRequest,
)
from cellwright.v1.jobs_pb2_grpc import JobServiceStub
from cellwright.v1.service_pb2 import (
    SolveRequest,
    SolveResponse,
    SolveStreamResponse,
    ValidateRequest,
    ValidateResponse,
)
from cellwright.v1.service_pb2_grpc import CellDesignServiceStub

Request = TypeVar("Request", SolveRequest, ValidateRequest)

_MOST_REPLY_BYTES = 2**31 - 1
# gRPC cannot hold a much later deadline, and fails the call at once.
_LONGEST_TIMEOUT = 1e8
# For calls that only read or write the database of jobs.
_JOB_CALL_SECONDS = 60.0


class Client:
    """Calls a Cellwright server at HOST:PORT. One client may serve many threads.

    TLS is on with `tls` or any of the files. Without `ca_file` it trusts the public authorities.
    A token goes to another machine in clear text only with `insecure`.
    Calls raise InvalidInputError for a fault in the request, and ServiceError for any other failure.
    """

    def __init__(
        self,
        address: str,
        *,
        ca_file: str | Path | None = None,
        cert_file: str | Path | None = None,
        key_file: str | Path | None = None,
        tls: bool = False,
        token: str | None = None,
        insecure: bool = False,
        max_reply_bytes: int = _MOST_REPLY_BYTES,
    ) -> None:
        self._address = parse_address(address, "--server")
        self._max_reply_bytes = max_reply_bytes
        self._metadata = () if token is None else (("authorization", f"Bearer {checked_token(token, 'token')}"),)
        options = [
            ("grpc.max_receive_message_length", _MOST_REPLY_BYTES),
            ("grpc.enable_http_proxy", int(not self._address.is_loopback)),
            # A long Solve is silent, so only pings show that the server has vanished.
            ("grpc.keepalive_time_ms", 30_000),
            ("grpc.http2.max_pings_without_data", 0),
            # By default a client that has waited long for a server takes two more minutes to notice it.
            ("grpc.max_reconnect_backoff_ms", 2_000),
            ("grpc.use_local_subchannel_pool", 1),
        ]
        target = f"dns:///{self._address}"
        if tls or ca_file or cert_file or key_file:
            self._channel = grpc.secure_channel(target, _credentials(ca_file, cert_file, key_file), options)
        elif token is None or insecure or self._address.is_loopback:
            self._channel = grpc.insecure_channel(target, options)
        else:
            message = f"the token would go to {address} in clear text: use --tls or --ca-file, or allow it: --insecure"
            raise bad_setting("--server", message)
        self._stub = CellDesignServiceStub(self._channel)  # type: ignore[no-untyped-call]
        self._jobs = JobServiceStub(self._channel)  # type: ignore[no-untyped-call]

    def solve(self, request: SolveRequest, timeout: float | None = None) -> SolveResponse:
        """With a timeout, the server sends its best front so far shortly before the seconds are up."""
        return cast(SolveResponse, self._call(self._stub.Solve, self._sized(request), timeout))

    def validate(self, request: ValidateRequest, timeout: float | None = None) -> ValidateResponse:
        return cast(ValidateResponse, self._call(self._stub.Validate, self._sized(request), timeout))

    def solve_stream(
        self, request: SolveRequest, timeout: float | None = None
    ) -> Generator[SolveStreamResponse, None, None]:
        """Yield progress and improving fronts, and last the result. Closing the generator cancels the call."""
        events = self._stub.SolveStream(self._sized(request), timeout=_seconds(timeout), metadata=self._metadata)
        try:
            with self._plain_errors():
                yield from events
        finally:
            events.cancel()

    def create_job(
        self, request: SolveRequest | ValidateRequest, request_id: str = "", timeout: float | None = _JOB_CALL_SECONDS
    ) -> Job:
        """Store the request as a job. With a `request_id`, a repeated call returns the same job."""
        if isinstance(request, SolveRequest):
            creation = CreateJobRequest(request_id=request_id, solve=self._sized(request))
        else:
            creation = CreateJobRequest(request_id=request_id, validate=self._sized(request))
        return cast(Job, self._call(self._jobs.CreateJob, creation, timeout))

    def get_job(
        self,
        job_id: str,
        timeout: float | None = _JOB_CALL_SECONDS,
        *,
        omit_result: bool = False,
        include_request: bool = False,
    ) -> Job:
        request = GetJobRequest(id=job_id, omit_result=omit_result, include_request=include_request)
        return cast(Job, self._call(self._jobs.GetJob, request, timeout))

    def wait_for_job(
        self, job_id: str, timeout: float | None = None, on_poll: Callable[[Job], None] | None = None
    ) -> Job:
        """Return the job once it has ended. After a first answer, this waits out a restart of the server."""
        end = time.monotonic() + (_seconds(timeout) or math.inf)
        job, pause = self.get_job(job_id, min(timeout or math.inf, _JOB_CALL_SECONDS)), 0.05
        while not job.HasField("end_time"):
            if on_poll:
                on_poll(job)
            time.sleep(max(0.0, min(pause := min(1.5 * pause, 1.0), end - time.monotonic())))
            if (left := end - time.monotonic()) <= 0:
                raise ServiceError("DEADLINE_EXCEEDED", f"job {job_id} has not ended yet; it goes on")
            try:
                job = self.get_job(job_id, min(left, _JOB_CALL_SECONDS))
            except ServiceError as error:
                if error.status not in ("UNAVAILABLE", "DEADLINE_EXCEEDED", "CANCELLED"):
                    raise
        return job

    def list_jobs(
        self, state: JobState | str = JOB_STATE_UNSPECIFIED, timeout: float | None = _JOB_CALL_SECONDS
    ) -> Iterator[Job]:
        """Yield the jobs, the newest first and without their results. The timeout is for each page."""
        request = ListJobsRequest(state=state)
        while True:
            page = self._call(self._jobs.ListJobs, request, timeout)
            yield from page.jobs
            if not page.next_page_token:
                return
            request.page_token = page.next_page_token

    def cancel_job(self, job_id: str, timeout: float | None = _JOB_CALL_SECONDS) -> Job:
        """Stop the job. It keeps its best front so far as its result."""
        return cast(Job, self._call(self._jobs.CancelJob, CancelJobRequest(id=job_id), timeout))

    def delete_job(self, job_id: str, timeout: float | None = _JOB_CALL_SECONDS) -> None:
        self._call(self._jobs.DeleteJob, DeleteJobRequest(id=job_id), timeout)

    def health(self, timeout: float | None = 5.0, *, wait: bool = False) -> bool:
        """Say whether the server takes calls. With `wait`, give it until the timeout to start and to warm up."""
        stub, request = health_pb2_grpc.HealthStub(self._channel), health_pb2.HealthCheckRequest()
        serving = health_pb2.HealthCheckResponse.SERVING
        with self._plain_errors():
            if not wait:
                return bool(stub.Check(request, timeout=_seconds(timeout), metadata=self._metadata).status == serving)
            changes = stub.Watch(request, timeout=_seconds(timeout), metadata=self._metadata, wait_for_ready=True)
            has_answered = False
            try:
                for change in changes:
                    if change.status == serving:
                        return True
                    has_answered = True
                return False
            except grpc.RpcError as error:
                if has_answered and error.code() == grpc.StatusCode.DEADLINE_EXCEEDED:
                    return False
                # Only a call that does not wait is told why there is no connection.
                return self.health(0.1)
            finally:
                changes.cancel()

    def close(self) -> None:
        self._channel.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _call(self, method: Any, request: object, timeout: float | None) -> Any:
        with self._plain_errors():
            return method(request, timeout=_seconds(timeout), metadata=self._metadata)

    def _sized(self, request: Request) -> Request:
        sized = type(request)(max_reply_bytes=self._max_reply_bytes)
        sized.MergeFrom(request)
        return sized

    @contextlib.contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except grpc.RpcError as error:
            raise _explained(error, str(self._address)) from None


def _credentials(*files: str | Path | None) -> grpc.ChannelCredentials:
    ca_file, cert_file, key_file = (Path(file) if file else None for file in files)
    authorities = read_authorities(ca_file, "--ca-file") if ca_file else None
    if not (cert_file or key_file):
        return grpc.ssl_channel_credentials(authorities)
    return grpc.ssl_channel_credentials(authorities, *read_identity(cert_file, key_file, ("--cert-file", "--key-file")))


def _seconds(timeout: float | None) -> float | None:
    if timeout is not None and (math.isnan(timeout) or timeout <= 0):
        raise bad_setting("--timeout", f"must be above 0 seconds, not {timeout:g}")
    return None if timeout is None or timeout > _LONGEST_TIMEOUT else timeout


def _explained(error: grpc.RpcError, address: str) -> Exception:
    code, message = error.code(), error.details() or "the call failed"
    status = rpc_status.from_call(error)
    if status is None:
        return _transport_failure(code, message, address)
    faults, retry = error_details_pb2.BadRequest(), error_details_pb2.RetryInfo()
    info = error_details_pb2.ErrorInfo()
    for detail in status.details:
        for known in (faults, retry, info):
            detail.Unpack(known)
    if not faults.field_violations:
        delay = retry.retry_delay.ToTimedelta().total_seconds() if retry.HasField("retry_delay") else None
        return ServiceError(code.name, message, delay, info.reason)
    findings = [Finding(fault.reason, fault.field, fault.description) for fault in faults.field_violations]
    if omitted := int(info.metadata.get("omitted_violations", 0)):
        rest = f"{counted(omitted, 'more fault')} did not fit in the server's reply; Validate lists a problem's faults"
        findings.append(Finding(Code.REPLY_REDUCED, "", rest))
    return InvalidInputError(findings)


def _transport_failure(code: grpc.StatusCode, message: str, address: str) -> Exception:
    """Word a status that came from gRPC itself, and not from Cellwright."""
    if code == grpc.StatusCode.RESOURCE_EXHAUSTED and (sizes := re.search(r"max \((\d+) vs\. (\d+)\)", message)):
        size, limit = map(int, sizes.groups())
        message = f"the request has {size:,} bytes, and the server takes at most {limit:,} (--max-request-mib)"
        return bad_setting("", message, Code.LIMIT_EXCEEDED)
    if code == grpc.StatusCode.UNAVAILABLE:
        cause = re.sub(r"^.*last error: \w+: (ipv\d:\S+ )?|: OK$", "", message)
        # This is how a plain client and a TLS server, or a missing client certificate, look from here.
        hint = "; if it is running, check the TLS settings of both ends" if "Socket closed" in cause else ""
        message = f"no connection to the server at {address}: {cause}{hint}"
    elif code == grpc.StatusCode.DEADLINE_EXCEEDED:
        message = f"the server at {address} did not answer before the timeout"
    return ServiceError(code.name, message)
