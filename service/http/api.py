"""The table of the API's routes, from which both the router and the OpenAPI documents are made."""

from dataclasses import replace
from functools import partial
from http import HTTPStatus

from starlette.responses import JSONResponse, Response

from cellwright.service.http import handlers, openapi
from cellwright.service.http.endpoints import Description, Endpoint, HttpCall, Replies
from cellwright.service.http.forms import FORM
from cellwright.service.http.schemas import field_schemas
from cellwright.service.workers.use_cases import Method
from cellwright.v1.jobs_pb2 import CreateJobRequest, GetJobRequest, Job, ListJobsRequest, ListJobsResponse
from cellwright.v1.service_pb2 import SolveRequest, SolveResponse, ValidateRequest, ValidateResponse

_TIMEOUT = {
    "timeout_seconds": {
        "type": "number",
        "minimum": 1,
        "description": "How long the caller will wait. The best answer so far is sent shortly before then.",
    }
}
_RESPONSE = (SolveResponse, ValidateResponse)
_NOT_ENDED = {202: ("The job has not ended. Ask again at Location, after Retry-After seconds.", Job)}


def _report(suffix: str, what: str) -> Endpoint:
    replies: Replies = {200: ("The file.", handlers.REPORT_TYPES[suffix]), **_NOT_ENDED}
    path, name = f"/v1/jobs/{{id}}/report.{suffix}", f"GetJobReport{suffix.capitalize()}"
    description = Description(f"Get a job's result as {what}", replies)
    return Endpoint("GET", path, name, partial(handlers.get_report, suffix), description)


def _as_upload(endpoint: Endpoint) -> Endpoint:
    """Each route takes a form too. But Swagger 2.0, and some generators of clients, allow it only one kind of body."""
    assert endpoint.description
    description = replace(endpoint.description, summary=f"{endpoint.description.summary}, from tables", body=FORM)
    path = endpoint.path.replace("/v1/", "/v1/uploads/")
    return replace(endpoint, path=path, name=f"{endpoint.name}FromTables", description=description)


_SUBMITTING = (
    Endpoint(
        "POST",
        "/v1/solve",
        Method.SOLVE,
        partial(handlers.compute, Method.SOLVE),
        Description(
            "Design cells, and wait for the answer", {200: ("The front.", SolveResponse)}, SolveRequest, _TIMEOUT
        ),
    ),
    Endpoint(
        "POST",
        "/v1/validate",
        Method.VALIDATE,
        partial(handlers.compute, Method.VALIDATE),
        Description("Judge designs", {200: ("The judgement.", ValidateResponse)}, ValidateRequest, _TIMEOUT),
    ),
    Endpoint(
        "POST",
        "/v1/jobs",
        "CreateJob",
        handlers.create_job,
        Description("Submit a job", {202: ("The job is stored. Location names its result.", Job)}, CreateJobRequest),
    ),
)
API = (
    *_SUBMITTING,
    *map(_as_upload, _SUBMITTING),
    Endpoint(
        "GET",
        "/v1/jobs",
        "ListJobs",
        handlers.list_jobs,
        Description("List jobs", {200: ("A page of jobs.", ListJobsResponse)}, query=field_schemas(ListJobsRequest)),
    ),
    Endpoint(
        "GET",
        "/v1/jobs/{id}",
        "GetJob",
        handlers.get_job,
        Description("Get a job", {200: ("The job.", Job)}, query=field_schemas(GetJobRequest, but="id")),
    ),
    Endpoint(
        "GET",
        "/v1/jobs/{id}/result",
        "GetJobResult",
        handlers.get_result,
        Description("Get a job's result", {200: ("The response to the job's request.", _RESPONSE), **_NOT_ENDED}),
    ),
    Endpoint(
        "GET",
        "/v1/jobs/{id}/front",
        "GetJobFront",
        handlers.get_front,
        Description("Get a job's best answer so far", {200: ("The last saved front, or the result.", _RESPONSE)}),
    ),
    _report("html", "an interactive page"),
    _report("xlsx", "a workbook"),
    _report("csv", "a CSV file"),
    Endpoint(
        "POST",
        "/v1/jobs/{id}/cancel",
        "CancelJob",
        handlers.cancel_job,
        Description("Stop a job, and keep its best front so far", {200: ("The job.", Job)}),
    ),
    Endpoint(
        "DELETE",
        "/v1/jobs/{id}",
        "DeleteJob",
        handlers.delete_job,
        Description("Delete a job", {204: ("The job is gone.", None)}),
    ),
)


async def _health(call: HttpCall) -> Response:
    if call.backend.serving:
        return JSONResponse({"status": "SERVING"})
    return JSONResponse({"status": "NOT_SERVING"}, HTTPStatus.SERVICE_UNAVAILABLE)


async def _openapi(call: HttpCall) -> Response:
    return JSONResponse(openapi.openapi_3(API, call.base_url, call.backend.settings.access.token is not None))


async def _swagger(call: HttpCall) -> Response:
    return JSONResponse(openapi.swagger_2(API, call.base_url, call.backend.settings.access.token is not None))


SELF_DESCRIPTION = (
    Endpoint("GET", "/healthz", "Health", _health),
    Endpoint("GET", "/openapi.json", "OpenApi", _openapi),
    Endpoint("GET", "/swagger.json", "Swagger", _swagger),
)
