"""Binds the addresses that the server listens on."""

import errno
import os
import socket

from cellwright.engine.connections import Address, bad_setting


def bind(address: Address, flag: str) -> list[socket.socket]:
    """Return a socket for each of the host's addresses, all on one port, or raise with the cause."""
    bound: list[socket.socket] = []
    try:
        found = socket.getaddrinfo(address.host, address.port, type=socket.SOCK_STREAM)
        for family, _, _, _, (host, port, *rest) in dict.fromkeys(found):
            try:
                bound.append(_bound(family, (host, bound[0].getsockname()[1] if bound else port, *rest)))
            except OSError as error:
                # "localhost" may name an IPv6 address on a machine that has no IPv6.
                if len(found) == 1 or error.errno not in (errno.EADDRNOTAVAIL, errno.EAFNOSUPPORT):
                    raise
        if not bound:
            raise OSError
    except (OSError, UnicodeError) as error:
        for opened in bound:
            opened.close()
        raise cannot_listen(address, flag, error) from None
    return bound


def cannot_listen(address: Address, flag: str, error: Exception) -> Exception:
    cause = getattr(error, "strerror", None) or "the address cannot be used"
    return bad_setting(flag, f"cannot listen on {address}: {cause}")


def _bound(family: socket.AddressFamily, endpoint: tuple[object, ...]) -> socket.socket:
    # Only for a socket that is declared as TCP does asyncio send small replies without delay.
    opened = socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    try:
        if os.name == "posix":
            opened.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        opened.bind(endpoint)
        opened.listen()
    except OSError:
        opened.close()
        raise
    return opened
