"""Other sites in the user's browser. Nothing listens here: the guard is called as a function."""

import asyncio
from types import SimpleNamespace

import pytest
from starlette.responses import Response

from cellwright.engine.connections import Address
from cellwright.service.http.guard import Guard
from cellwright.service.settings import Access, Settings

LINK = {"sec-fetch-site": "cross-site", "sec-fetch-mode": "navigate", "sec-fetch-dest": "document"}


def call(headers, verb="POST", listen="127.0.0.1", **access):
    backend = SimpleNamespace(settings=Settings(access=Access(**access)), calls=SimpleNamespace(record=lambda *_: None))
    pairs = [(name.encode(), value.encode()) for name, value in ({"host": "127.0.0.1:80"} | headers).items()]
    sent = []

    async def send(message):
        sent.append(message)

    scope = {"type": "http", "method": verb, "path": "/v1/jobs", "headers": pairs}
    asyncio.run(Guard(Response(), backend, Address(listen, 80))(scope, None, send))
    return sent[0]


@pytest.mark.parametrize(
    "headers",
    [
        {},
        {"host": "localhost:8080"},
        {"host": "[::1]:80"},
        {"origin": "http://127.0.0.1:80", "sec-fetch-site": "same-origin"},
        {"sec-fetch-site": "none"},
    ],
)
def test_programs_and_the_servers_own_pages_pass(headers):
    assert call(headers)["status"] == 200


@pytest.mark.parametrize(
    "headers",
    [
        {"host": "other.example:80", "origin": "http://other.example:80", "sec-fetch-site": "same-origin"},
        {"host": "localhost.other.example"},
        {"host": "other.example@localhost"},
        {"host": "[bad"},
        {"origin": "http://other.example"},
        {"origin": "http://127.0.0.1:81"},
        {"origin": "null"},
        {"sec-fetch-site": "same-site"},
        {"sec-fetch-site": "cross-site", "sec-fetch-mode": "no-cors", "sec-fetch-dest": "script"},
        LINK | {"sec-fetch-dest": "iframe"},
    ],
)
@pytest.mark.parametrize("verb", ["GET", "POST"])
def test_another_site_can_neither_drive_nor_read(headers, verb):
    assert call(headers, verb)["status"] == 403


def test_a_link_from_another_site_opens_a_page_but_a_form_posts_nothing():
    assert (call(LINK, "GET")["status"], call(LINK, "POST")["status"]) == (200, 403)


@pytest.mark.parametrize(
    ("host", "access", "status"),
    [
        ("cellwright:8080", {}, 200),
        ("192.0.2.7", {}, 200),
        ("cells.plant.example", {}, 403),
        ("cells.plant.example:8080", {"http_hosts": ("Cells.Plant.example",)}, 200),
        ("cells.plant.example", {"token": "t"}, 200),
    ],
)
def test_beyond_loopback_a_public_name_needs_listing_or_a_token(host, access, status):
    assert call({"host": host, "authorization": "Bearer t"}, listen="0.0.0.0", **access)["status"] == status


def test_behind_a_proxy_the_named_host_is_the_servers_own_origin():
    assert call({"origin": "https://cells.plant.example"}, http_hosts=("cells.plant.example",))["status"] == 200
    assert call({"origin": "http://cells.plant.example:81"}, http_hosts=("cells.plant.example",))["status"] == 403


def test_no_reply_may_be_embedded_by_another_site():
    headers = dict(call({})["headers"])
    assert (headers[b"cross-origin-resource-policy"], headers[b"x-frame-options"]) == (b"same-origin", b"SAMEORIGIN")
