"""The options that say how to reach a server."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cellwright.engine.connections import DEFAULT_ADDRESS, read_token

if TYPE_CHECKING:
    from cellwright.client.remote import Client


def setting(flag: str, description: str, panel: str | None = None, **details: Any) -> Any:
    """Declare an option together with its variable: --ca-file is also CELLWRIGHT_CA_FILE."""
    variable = "CELLWRIGHT_" + flag.removeprefix("--").replace("-", "_").upper()
    return typer.Option(flag, envvar=variable, help=description, rich_help_panel=panel, **details)


def quieten_grpc() -> None:
    """Call this before gRPC is imported. Its own log repeats our errors, and is not JSON."""
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")


@dataclass(frozen=True)
class ConnectionFlags:
    server: Annotated[str | None, setting("--server", "The server to call.", "Server", metavar="HOST:PORT")] = None
    timeout: Annotated[
        float | None, setting("--timeout", "Seconds until the answer is due, at the latest.", "Server", metavar="S")
    ] = None
    tls: Annotated[bool, setting("--tls", "Use TLS, trusting the public authorities.", "Server")] = False
    ca_file: Annotated[Path | None, setting("--ca-file", "Use TLS, trusting this authority (PEM).", "Server")] = None
    cert_file: Annotated[Path | None, setting("--cert-file", "Your certificate, for mutual TLS.", "Server")] = None
    key_file: Annotated[Path | None, setting("--key-file", "That certificate's key.", "Server")] = None
    token_file: Annotated[
        Path | None, setting("--token-file", "Holds the bearer token. Or set CELLWRIGHT_TOKEN.", "Server")
    ] = None
    insecure: Annotated[bool, setting("--insecure", "Send the token to another host without TLS.", "Server")] = False

    def client(self) -> "Client":
        quieten_grpc()
        from cellwright.client.remote import Client

        return Client(
            self.server or DEFAULT_ADDRESS,
            ca_file=self.ca_file,
            cert_file=self.cert_file,
            key_file=self.key_file,
            tls=self.tls,
            token=read_token(self.token_file),
            insecure=self.insecure,
        )
