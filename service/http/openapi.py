"""The API as OpenAPI 3.0, and as Swagger 2.0, which Power Platform imports."""

from collections.abc import Callable, Sequence
from importlib.metadata import version
from typing import Any
from urllib.parse import urlsplit

from cellwright.service.http.endpoints import Description, Endpoint
from cellwright.service.http.errors import JSON
from cellwright.service.http.forms import FORM, UPLOAD_FIELDS, UPLOAD_FILES
from cellwright.service.http.schemas import Schema, schemas_of
from cellwright.v1.jobs_pb2 import ErrorResponse

_COMPONENTS, _DEFINITIONS = "#/components/schemas/", "#/definitions/"
_JOB_ID = {"type": "string", "description": "The job's id."}
_POLLING_HEADERS = {
    "Location": {"type": "string", "description": "Where to ask for the result."},
    "Retry-After": {"type": "integer", "description": "Seconds to wait before asking."},
}
_ERRORS = {
    400: "The request has faults, or is past one of the server's limits.",
    401: "The token is missing or wrong.",
    403: "The call came from a page of another site, or under an unknown host name.",
    404: "There is no such job.",
    409: "The request_id has another request, or the job has no result.",
    413: "The request is too large.",
    415: "The body is packed with something other than gzip.",
    429: "Too much is waiting. Try again after Retry-After seconds.",
    503: "The server, a worker or the database is unavailable. Try again after Retry-After seconds.",
    504: "No answer was ready in time.",
    "default": "Another error.",
}
_PROBLEM = {
    "machines": [{"id": "lathe", "capacity": 2400, "acquisition_cost": 60000}],
    "parts": [
        {"id": name, "demand": 100, "plans": [{"id": "1", "operations": [{"machine": "lathe", "time": 5, "cost": 2}]}]}
        for name in ("shaft", "pin")
    ],
    "cells": [{"id": "C1"}, {"id": "C2"}],
}
_DESIGN = {"cells": [{"id": "C1", "parts": [{"id": "shaft"}]}, {"id": "C2", "parts": [{"id": "pin"}]}]}
_EXAMPLES = {
    "SolveRequest": {"problem": _PROBLEM},
    "ValidateRequest": {"problem": _PROBLEM, "designs": [_DESIGN]},
    "CreateJobRequest": {"request_id": "order-4711", "solve": {"problem": _PROBLEM}},
}


def openapi_3(endpoints: Sequence[Endpoint], base_url: str, needs_token: bool) -> Schema:
    return {
        "openapi": "3.0.3",
        "info": _info(),
        "servers": [{"url": base_url}],
        "paths": _paths(endpoints, _operation_3),
        "components": {
            "schemas": _schemas(endpoints, _COMPONENTS) | {"Upload": _upload_schema()},
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
        "security": [{"token": []}] if needs_token else [],
    }


def swagger_2(endpoints: Sequence[Endpoint], base_url: str, needs_token: bool) -> Schema:
    url = urlsplit(base_url)
    token = {"type": "apiKey", "in": "header", "name": "Authorization", "description": "Bearer, a space, the token"}
    return {
        "swagger": "2.0",
        "info": _info(),
        "host": url.netloc,
        "basePath": "/",
        "schemes": [url.scheme],
        "consumes": [JSON],
        "produces": [JSON],
        "paths": _paths(endpoints, _operation_2),
        "definitions": _schemas(endpoints, _DEFINITIONS),
        **({"securityDefinitions": {"token": token}, "security": [{"token": []}]} if needs_token else {}),
    }


def _info() -> Schema:
    description = "Designs manufacturing cells. For anything that may take longer than the caller waits, submit a job."
    return {"title": "Cellwright", "version": version("cellwright"), "description": description}


def _paths(endpoints: Sequence[Endpoint], operation: Callable[[str, Description], Schema]) -> Schema:
    paths: Schema = {}
    for endpoint in endpoints:
        if description := endpoint.description:
            common = {"operationId": str(endpoint.name), "summary": description.summary}
            paths.setdefault(endpoint.path, {})[endpoint.verb.lower()] = common | operation(endpoint.path, description)
    return paths


def _schemas(endpoints: Sequence[Endpoint], prefix: str) -> dict[str, Schema]:
    descriptions = [endpoint.description for endpoint in endpoints if endpoint.description]
    bodies = [body for d in descriptions for body in (d.body, *(body for _, body in _replies(d).values()))]
    schemas = schemas_of([body for body in bodies if isinstance(body, type)], prefix)
    for name, example in _EXAMPLES.items():
        schemas[name]["example"] = example
    return schemas


def _upload_schema() -> Schema:
    files = {name: {"type": "string", "format": "binary", "description": text} for name, text in UPLOAD_FILES.items()}
    fields = {name: {"type": "string", "description": text} for name, text in UPLOAD_FIELDS.items()}
    description = "Tables in place of a problem. Any further field is the table option of its name, such as cells."
    return {"type": "object", "description": description, "properties": files | fields}


def _replies(description: Description) -> dict[str, tuple[str, Any]]:
    errors = {str(status): (meaning, ErrorResponse) for status, meaning in _ERRORS.items()}
    return {str(status): reply for status, reply in description.replies.items()} | errors


def _parameters(path: str, description: Description) -> list[tuple[Schema, Schema]]:
    """Return each parameter apart from its type, and that type."""
    found = [("id", "path", _JOB_ID)] if "{id}" in path else []
    return [
        (
            {"name": name, "in": place, "required": place == "path", "description": schema["description"]},
            {key: value for key, value in schema.items() if key != "description"},
        )
        for name, place, schema in [*found, *((name, "query", schema) for name, schema in description.query.items())]
    ]


def _operation_3(path: str, description: Description) -> Schema:
    def content(body: Any) -> Schema:
        if body == FORM:
            return {FORM: {"schema": {"$ref": f"{_COMPONENTS}Upload"}}}
        if isinstance(body, str):
            return {body: {"schema": {"type": "string"} | ({} if body.startswith("text/") else {"format": "binary"})}}
        if isinstance(body, tuple):
            return {JSON: {"schema": {"anyOf": [_reference(kind, _COMPONENTS) for kind in body]}}}
        return {JSON: {"schema": _reference(body, _COMPONENTS)}}

    responses: Schema = {}
    for status, (meaning, body) in _replies(description).items():
        responses[status] = {"description": meaning} | ({"content": content(body)} if body else {})
    if "202" in responses:
        responses["202"]["headers"] = {name: {"schema": schema} for name, schema in _POLLING_HEADERS.items()}
    parameters = [{**parameter, "schema": schema} for parameter, schema in _parameters(path, description)]
    operation: Schema = {"parameters": parameters, "responses": responses}
    if description.body:
        operation["requestBody"] = {"required": True, "content": content(description.body)}
    return operation


def _operation_2(path: str, description: Description) -> Schema:
    operation: Schema = {"parameters": [parameter | schema for parameter, schema in _parameters(path, description)]}
    if description.body == FORM:
        operation["consumes"] = [FORM]
        for kind, parts in (("file", UPLOAD_FILES), ("string", UPLOAD_FIELDS)):
            operation["parameters"] += [
                {"name": name, "in": "formData", "type": kind, "description": text} for name, text in parts.items()
            ]
    elif description.body:
        schema = _reference(description.body, _DEFINITIONS)
        operation["parameters"].append({"name": "body", "in": "body", "required": True, "schema": schema})
    responses = operation["responses"] = {}
    for status, (meaning, body) in _replies(description).items():
        response: Schema = {"description": meaning}
        if isinstance(body, str):
            response["schema"], operation["produces"] = {"type": "string", "format": "binary"}, [body, JSON]
        elif isinstance(body, tuple):
            # Swagger 2.0 has no choice of schemas, so this is one with the fields of all.
            schemas = schemas_of(body, _DEFINITIONS)
            fields = {name: field for kind in body for name, field in schemas[kind.__name__]["properties"].items()}
            response["schema"] = {"type": "object", "properties": fields}
        elif body:
            response["schema"] = _reference(body, _DEFINITIONS)
        responses[status] = response | ({"headers": _POLLING_HEADERS} if status == "202" else {})
    return operation


def _reference(message: Any, prefix: str) -> Schema:
    return {"$ref": prefix + message.DESCRIPTOR.name}
