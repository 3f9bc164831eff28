"""Who may call over HTTP: the token, and the checks that keep other sites in a user's browser out."""

import base64
import ipaddress
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from cellwright.engine.connections import Address
from cellwright.model.findings import quoted
from cellwright.service.access import bears_token, is_token
from cellwright.service.backend import Backend
from cellwright.service.calls import refusals
from cellwright.service.calls.refusals import Refusal
from cellwright.service.http.endpoints import open_ticket
from cellwright.service.http.errors import error_response

_OPEN_PATH = "/healthz"
# A route may set its own.
_PROTECTIVE_HEADERS = {
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "SAMEORIGIN",
}
_OTHER_SITE = Refusal("PERMISSION_DENIED", "OTHER_SITE", "a page of another site may not call this server")


class Guard:
    def __init__(self, app: ASGIApp, backend: Backend, address: Address) -> None:
        access = backend.settings.access
        self._app = app
        self._calls = backend.calls
        self._token = access.token
        self._on_loopback = address.is_loopback
        self._named_hosts = {_host_name(host) for host in access.http_hosts}
        self._own_host = address.host.lower()
        # Another site can point its own name at this machine. It then fails at TLS, and it has no token.
        self._checks_host = access.tls_cert is None and (access.token is None or address.is_loopback)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_protected(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _PROTECTIVE_HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        request = Request(scope)
        if (refusal := self._refusal(request)) is None:
            await self._app(scope, receive, send_protected)
            return
        self._calls.record(open_ticket("Refused", request), refusal)
        response = error_response(refusal)
        if refusal is refusals.UNAUTHENTICATED:
            # Basic makes a browser ask for the token as a password, and send it with every later request.
            is_browser = "sec-fetch-mode" in request.headers or "text/html" in request.headers.get("accept", "")
            response.headers["WWW-Authenticate"] = f'{"Basic" if is_browser else "Bearer"} realm="Cellwright"'
        await response(scope, receive, send_protected)

    def _refusal(self, request: Request) -> Refusal | None:
        host = request.headers.get("host", "")
        if self._checks_host and host and not self._is_safe(_host_name(host)):
            message = f"this server does not answer to the name {quoted(host)}; allow it with --http-hosts"
            return Refusal("PERMISSION_DENIED", "UNKNOWN_HOST", message)
        if self._is_from_other_site(request):
            return _OTHER_SITE
        if self._token is None or request.scope["path"] == _OPEN_PATH or _has_token(request.headers, self._token):
            return None
        return refusals.UNAUTHENTICATED

    def _is_safe(self, name: str) -> bool:
        """Whether no other site can have this name: an address, or a name that no public DNS gives out."""
        if name in self._named_hosts or name in ("localhost", self._own_host):
            return True
        try:
            return ipaddress.ip_address(name).is_loopback or not self._on_loopback
        except ValueError:
            return bool(name) and "." not in name and not self._on_loopback

    def _is_from_other_site(self, request: Request) -> bool:
        headers = request.headers
        if (site := headers.get("sec-fetch-site")) not in (None, "same-origin", "none"):
            # A link from elsewhere may open a page, which the other site cannot then read.
            is_link = (headers.get("sec-fetch-mode"), headers.get("sec-fetch-dest")) == ("navigate", "document")
            return not (is_link and request.method == "GET") or "origin" in headers
        if (origin := headers.get("origin")) is None:
            return False
        authority = origin.partition("://")[2].lower()
        # A proxy may have rewritten the host. The operator then names the one that browsers use.
        is_named = _host_name(authority) in self._named_hosts and (site or authority == _host_name(authority))
        return not (authority and (authority == headers.get("host", "").lower() or is_named))


def _host_name(authority: str) -> str:
    try:
        return "" if "@" in authority else urlsplit(f"//{authority}").hostname or ""
    except ValueError:
        return ""


def _has_token(headers: Headers, token: str) -> bool:
    """As a bearer token, or as the password of any user: browsers and some ERP systems can send only that."""
    authorization = headers.get("authorization", "")
    scheme, _, credentials = authorization.partition(" ")
    if scheme.lower() != "basic":
        return bears_token(authorization, token)
    try:
        return is_token(base64.b64decode(credentials).decode(errors="replace").partition(":")[2], token)
    except ValueError:
        return False
