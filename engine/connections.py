"""Addresses, certificates and tokens, as the server and its clients both read them."""

import ipaddress
import os
import re
import ssl
from dataclasses import dataclass
from pathlib import Path

from cellwright.model.findings import Code, Finding, InvalidInputError, quoted

DEFAULT_ADDRESS = "127.0.0.1:50051"
TOKEN_VARIABLE = "CELLWRIGHT_TOKEN"
_HOST_AND_PORT = re.compile(r"(?:\[(?P<ipv6>[0-9A-Fa-f:.]+)\]|(?P<name>[\w.-]+)):(?P<port>[0-9]{1,5})", re.ASCII)


@dataclass(frozen=True)
class Address:
    host: str
    port: int

    @property
    def is_loopback(self) -> bool:
        try:
            return ipaddress.ip_address(self.host).is_loopback
        except ValueError:
            return self.host.lower() == "localhost"

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


def bad_setting(setting: str, message: str, code: Code = Code.INVALID_OPTION) -> InvalidInputError:
    return InvalidInputError([Finding(code, setting, message)])


def parse_address(text: str, setting: str) -> Address:
    match = _HOST_AND_PORT.fullmatch(text)
    if not match or int(match["port"]) > 65535:
        raise bad_setting(setting, f"{quoted(text)} is not HOST:PORT, such as {DEFAULT_ADDRESS}")
    return Address(match["ipv6"] or match["name"], int(match["port"]))


def read_token(file: Path | None) -> str | None:
    """Take the token from the file, or else from the environment. It is never a flag, which `ps` would show."""
    if file is not None:
        return checked_token(_read(file, "--token-file").decode("utf-8-sig", "replace"), "--token-file")
    token = os.environ.get(TOKEN_VARIABLE)
    # An empty variable is refused, since a secret that failed to load must not open the server.
    return None if token is None else checked_token(token, TOKEN_VARIABLE)


def checked_token(token: str, setting: str) -> str:
    if not re.fullmatch(r"[!-~]{1,4096}", token := token.strip()):
        raise bad_setting(setting, "a token is 1 to 4,096 printable ASCII characters, without spaces")
    return token


def read_authorities(file: Path, setting: str) -> bytes:
    """Return PEM certificates, once they are known to be usable: gRPC's own complaints do not name the cause."""
    certificates = _read(file, setting)
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(file)
    except ssl.SSLError:
        raise bad_setting(setting, f"{file} holds no PEM certificate", Code.UNREADABLE_INPUT) from None
    return certificates


def read_identity(cert_file: Path | None, key_file: Path | None, settings: tuple[str, str]) -> tuple[bytes, bytes]:
    """Return a private key and its certificate chain. `settings` names the two files' settings, in their order."""
    if cert_file is None or key_file is None:
        raise bad_setting(settings[cert_file is not None], "a certificate and its key are needed together")
    chain, key = read_authorities(cert_file, settings[0]), _read(key_file, settings[1])
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_cert_chain(cert_file, key_file, password="")
    except ssl.SSLError:
        message = f"{key_file} is not the unencrypted PEM key of the certificate in {cert_file}"
        raise bad_setting(settings[1], message, Code.UNREADABLE_INPUT) from None
    return key, chain


def _read(file: Path, setting: str) -> bytes:
    try:
        return file.read_bytes()
    except OSError as error:
        raise bad_setting(setting, f"cannot read {file}: {error.strerror}", Code.UNREADABLE_INPUT) from None
