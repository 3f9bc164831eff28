"""Receives a request's body, within the limit on its size."""

import asyncio
import zlib
from collections.abc import AsyncIterator

from starlette.requests import ClientDisconnect, Request

from cellwright.engine.connections import bad_setting
from cellwright.model.findings import Code, Finding, quoted
from cellwright.service.calls import refusals
from cellwright.service.calls.refusals import Refusal, RefusedError
from cellwright.service.settings import MIB

_SILENCE_SECONDS = 60
_GZIP = zlib.MAX_WBITS | 16


async def receive_body(request: Request, most_mib: int) -> bytes:
    """The limit holds both for what is sent and for what that unpacks to."""
    if int(request.headers.get("content-length", 0)) > most_mib * MIB:
        raise _too_large(most_mib)
    chunks = _within(most_mib, _received(request))
    if (encoding := request.headers.get("content-encoding", "identity").lower()) in ("gzip", "x-gzip"):
        chunks = _within(most_mib, _unpacked(chunks))
    elif encoding != "identity":
        message = f"the Content-Encoding {quoted(encoding)} is not supported; use gzip or none"
        raise RefusedError(Refusal("INVALID_ARGUMENT", "UNSUPPORTED_ENCODING", message))
    return b"".join([chunk async for chunk in chunks])


async def _received(request: Request) -> AsyncIterator[bytes]:
    stream = request.stream()
    try:
        while True:
            async with asyncio.timeout(_SILENCE_SECONDS):
                chunk = await anext(stream, None)
            if chunk is None:
                return
            yield chunk
    except ClientDisconnect:
        raise RefusedError(refusals.CANCELLED) from None
    except TimeoutError:
        message = f"no more of the body came for {_SILENCE_SECONDS} s"
        raise RefusedError(Refusal("DEADLINE_EXCEEDED", "BODY_TIMEOUT", message)) from None


async def _unpacked(chunks: AsyncIterator[bytes]) -> AsyncIterator[bytes]:
    """A mebibyte at a time, so that a small body which unpacks to gigabytes holds up nobody."""
    unpacker = zlib.decompressobj(_GZIP)
    try:
        async for chunk in chunks:
            while chunk:
                if unpacker.eof:
                    unpacker = zlib.decompressobj(_GZIP)
                yield unpacker.decompress(chunk, MIB)
                chunk = unpacker.unused_data if unpacker.eof else unpacker.unconsumed_tail
                await asyncio.sleep(0)
        if not unpacker.eof:
            raise zlib.error
    except zlib.error:
        raise bad_setting("", "the body is not complete gzip data", Code.UNREADABLE_INPUT) from None


async def _within(most_mib: int, chunks: AsyncIterator[bytes]) -> AsyncIterator[bytes]:
    size = 0
    async for chunk in chunks:
        size += len(chunk)
        if size > most_mib * MIB:
            raise _too_large(most_mib)
        yield chunk


def _too_large(most_mib: int) -> RefusedError:
    message = f"the server takes a request of at most {most_mib:,} MiB (--max-request-mib)"
    finding = Finding(Code.LIMIT_EXCEEDED.value, "", message)
    return RefusedError(Refusal("INVALID_ARGUMENT", "BODY_TOO_LARGE", message, (finding,)))
