"""The HTTP application: every route, behind the guard."""

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.middleware.gzip import GZipMiddleware

from cellwright.engine.connections import Address
from cellwright.service.backend import Backend
from cellwright.service.http.api import API, SELF_DESCRIPTION
from cellwright.service.http.endpoints import routes_of
from cellwright.service.http.errors import unknown_route
from cellwright.service.http.guard import Guard
from cellwright.service.pages.routes import PAGES


def build_app(backend: Backend, address: Address) -> Starlette:
    app = Starlette(
        routes=routes_of([*API, *SELF_DESCRIPTION, *PAGES]),
        middleware=[Middleware(Guard, backend, address), Middleware(GZipMiddleware, compresslevel=1)],
        exception_handlers={HTTPException: unknown_route},
    )
    app.router.redirect_slashes = False
    app.state.backend = backend
    return app
