"""Who may call, over either protocol: where the server may listen, and the token."""

import hmac

from cellwright.engine.connections import bad_setting, read_authorities, read_identity
from cellwright.service.settings import Access, Settings


def check_exposure(settings: Settings) -> None:
    """Beyond loopback, calls must be both encrypted and authenticated, unless the operator says otherwise."""
    access = settings.access
    if access.insecure:
        return
    lacking = []
    if access.tls_cert is None:
        lacking.append("TLS (--tls-cert, --tls-key)")
    if access.token is None and access.tls_client_ca is None:
        lacking.append("a token (--token-file) or client certificates (--tls-client-ca)")
    way_out = "or pass --insecure if the network protects it"
    for flag, address in (("--listen", settings.listen), ("--http-listen", settings.http_listen)):
        if lacking and address and not address.is_loopback:
            raise bad_setting(flag, f"{address} is open to other machines: add {' and '.join(lacking)}, {way_out}")
    if (metrics := settings.metrics_listen) and not metrics.is_loopback and access.tls_cert is None:
        raise bad_setting("--metrics-listen", f"{metrics} is open to other machines: add TLS, {way_out}")


def read_tls(access: Access) -> tuple[tuple[bytes, bytes], bytes | None] | None:
    """Return the server's key and chain, and the authorities of its clients. Raise if the files cannot be used."""
    if not (access.tls_cert or access.tls_key or access.tls_client_ca):
        return None
    identity = read_identity(access.tls_cert, access.tls_key, ("--tls-cert", "--tls-key"))
    return identity, read_authorities(access.tls_client_ca, "--tls-client-ca") if access.tls_client_ca else None


def is_token(given: str, token: str) -> bool:
    return hmac.compare_digest(given.strip().encode(errors="replace"), token.encode())


def bears_token(authorization: str, token: str) -> bool:
    scheme, _, given = authorization.partition(" ")
    return scheme.lower() == "bearer" and is_token(given, token)
