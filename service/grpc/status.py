"""A refusal as a gRPC status with Google's standard error details."""

from datetime import timedelta
from itertools import accumulate
from typing import Any, NoReturn

import grpc
from google.rpc import error_details_pb2, status_pb2

from cellwright.service.calls.refusals import Refusal

Context = grpc.aio.ServicerContext[Any, Any]

# gRPC drops a status of more than about 8 kB, and its encodings may triple a text.
_FINDINGS_BYTES = 2_600
_BYTES_AROUND_A_FINDING = 12


async def abort(context: Context, refusal: Refusal) -> NoReturn:
    code = grpc.StatusCode[refusal.status]
    status = status_pb2.Status(code=code.value[0], message=refusal.message)
    trailers: list[tuple[str, str | bytes]] = []
    sizes = (len((f.code + f.path + f.message).encode()) + _BYTES_AROUND_A_FINDING for f in refusal.findings)
    kept = sum(total <= _FINDINGS_BYTES for total in accumulate(sizes))
    info = error_details_pb2.ErrorInfo(reason=refusal.reason, domain="cellwright")
    if omitted := refusal.omitted_findings + len(refusal.findings) - kept:
        info.metadata["omitted_violations"] = str(omitted)
    status.details.add().Pack(info)
    if kept:
        faults = error_details_pb2.BadRequest()
        for finding in refusal.findings[:kept]:
            faults.field_violations.add(field=finding.path, description=finding.message, reason=finding.code)
        status.details.add().Pack(faults)
    if refusal.retry_after is not None:
        status.details.add().Pack(error_details_pb2.RetryInfo(retry_delay=timedelta(seconds=refusal.retry_after)))
        # The retry policies built into gRPC's clients read this one.
        trailers.append(("grpc-retry-pushback-ms", str(round(refusal.retry_after * 1000))))
    trailers.append(("grpc-status-details-bin", status.SerializeToString()))
    await context.abort(code, refusal.message, tuple(trailers))
