"""The routes that only the pages need: their own files, the examples, and the reading of uploads."""

from functools import partial

from starlette.responses import JSONResponse, Response

from cellwright.model.objectives import OBJECTIVES, TRANSFERS
from cellwright.service.http.endpoints import Endpoint, HttpCall
from cellwright.service.http.errors import JSON
from cellwright.service.http.handlers import REPORT_TYPES
from cellwright.service.pages import uploads
from cellwright.service.pages.assets import EXAMPLES, Asset, assets
from cellwright.service.settings import MIB
from cellwright.tables.options import MOST_FILE_BYTES

# Only the server's own files run or show, and no string can become markup.
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; frame-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
)


async def _send(asset: Asset, call: HttpCall) -> Response:
    return Response(asset.read(), headers={"Content-Security-Policy": _POLICY}, media_type=asset.media_type)


async def _setup(call: HttpCall) -> Response:
    objectives = [
        {**objective._asdict(), "budget": objective.budget_name, "needs_transfers": index >= TRANSFERS}
        for index, objective in enumerate(OBJECTIVES)
    ]
    return JSONResponse(
        {
            "objectives": objectives,
            "examples": [example._asdict() for example in EXAMPLES],
            "most_file_bytes": MOST_FILE_BYTES,
            "most_request_bytes": call.backend.settings.limits.request_mib * MIB,
            "most_cells": call.backend.settings.limits.cells,
            "keep_days": call.backend.settings.jobs.keep_days,
        }
    )


async def _inspect(call: HttpCall) -> Response:
    content_type = call.request.headers.get("content-type", "")
    return Response(await call.run(uploads.inspect_form, call.body, content_type), media_type=JSON)


async def _template(call: HttpCall) -> Response:
    return Response(await call.run(uploads.template), media_type=REPORT_TYPES["xlsx"])


PAGES = (
    *(Endpoint("GET", path, "Page", partial(_send, asset)) for path, asset in assets().items()),
    Endpoint("GET", "/ui/setup", "PageSetup", _setup),
    Endpoint("GET", "/ui/template.xlsx", "PageTemplate", _template),
    Endpoint("POST", "/ui/inspect", "PageInspect", _inspect),
)
