"""A refusal as an HTTP reply."""

import math
from http import HTTPStatus

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from cellwright.service.calls.refusals import Refusal
from cellwright.tables.json_files import to_json
from cellwright.v1.jobs_pb2 import ErrorResponse

JSON = "application/json"

_BY_STATUS = {
    "INVALID_ARGUMENT": HTTPStatus.BAD_REQUEST,
    "UNAUTHENTICATED": HTTPStatus.UNAUTHORIZED,
    "PERMISSION_DENIED": HTTPStatus.FORBIDDEN,
    "NOT_FOUND": HTTPStatus.NOT_FOUND,
    "ALREADY_EXISTS": HTTPStatus.CONFLICT,
    "FAILED_PRECONDITION": HTTPStatus.CONFLICT,
    "ABORTED": HTTPStatus.CONFLICT,
    "RESOURCE_EXHAUSTED": HTTPStatus.TOO_MANY_REQUESTS,
    "UNIMPLEMENTED": HTTPStatus.NOT_IMPLEMENTED,
    "UNAVAILABLE": HTTPStatus.SERVICE_UNAVAILABLE,
    "DEADLINE_EXCEEDED": HTTPStatus.GATEWAY_TIMEOUT,
}
# Where HTTP has a more exact status than gRPC.
_BY_REASON = {
    "METHOD_NOT_ALLOWED": HTTPStatus.METHOD_NOT_ALLOWED,
    "BODY_TIMEOUT": HTTPStatus.REQUEST_TIMEOUT,
    "BODY_TOO_LARGE": HTTPStatus.REQUEST_ENTITY_TOO_LARGE,
    "OUT_OF_MEMORY": HTTPStatus.REQUEST_ENTITY_TOO_LARGE,
    "UNSUPPORTED_ENCODING": HTTPStatus.UNSUPPORTED_MEDIA_TYPE,
}


def error_response(refusal: Refusal) -> Response:
    status = _BY_REASON.get(refusal.reason) or _BY_STATUS.get(refusal.status, HTTPStatus.INTERNAL_SERVER_ERROR)
    headers = {} if refusal.retry_after is None else {"Retry-After": str(math.ceil(refusal.retry_after))}
    return Response(to_json(ErrorResponse(error=refusal.as_error())), status, headers, JSON)


async def unknown_route(request: Request, error: Exception) -> Response:
    assert isinstance(error, HTTPException)
    if error.status_code != HTTPStatus.METHOD_NOT_ALLOWED:
        return error_response(Refusal("NOT_FOUND", "UNKNOWN_ROUTE", "there is no such route; /openapi.json lists them"))
    headers = error.headers or {}
    message = f"this route takes only {headers.get('Allow', 'other methods')}"
    response = error_response(Refusal("UNIMPLEMENTED", "METHOD_NOT_ALLOWED", message))
    response.headers.update(headers)
    return response
