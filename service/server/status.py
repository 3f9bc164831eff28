"""A refusal as a gRPC status with Google's standard error details."""

from datetime import timedelta
from typing import Any, NoReturn

import grpc
from google.rpc import error_details_pb2, status_pb2

from cellwright.service.server.messages import Refusal

Context = grpc.aio.ServicerContext[Any, Any]


async def abort(context: Context, refusal: Refusal) -> NoReturn:
    code = grpc.StatusCode[refusal.status]
    status = status_pb2.Status(code=code.value[0], message=refusal.message)
    trailers: list[tuple[str, str | bytes]] = []
    info = error_details_pb2.ErrorInfo(reason=refusal.reason, domain="cellwright")
    if refusal.omitted_findings:
        info.metadata["omitted_violations"] = str(refusal.omitted_findings)
    status.details.add().Pack(info)
    if refusal.findings:
        faults = error_details_pb2.BadRequest()
        for finding in refusal.findings:
            faults.field_violations.add(field=finding.path, description=finding.message, reason=finding.code)
        status.details.add().Pack(faults)
    if refusal.retry_after is not None:
        status.details.add().Pack(error_details_pb2.RetryInfo(retry_delay=timedelta(seconds=refusal.retry_after)))
        # The retry policies built into gRPC's clients read this one.
        trailers.append(("grpc-retry-pushback-ms", str(round(refusal.retry_after * 1000))))
    trailers.append(("grpc-status-details-bin", status.SerializeToString()))
    await context.abort(code, refusal.message, tuple(trailers))
