"""`cellwright health`: a probe for a running server."""

from typing import Annotated

import typer

from cellwright.client.commands.connection_flags import ConnectionFlags
from cellwright.client.commands.groups import with_groups
from cellwright.client.console import out


@with_groups
def health(
    connection: ConnectionFlags,
    wait: Annotated[bool, typer.Option("--wait", help="Wait until it is serving, for --timeout or 300 s.")] = False,
) -> None:
    """Ask a server whether it takes calls.

    Exit 0: serving. Exit 1: starting or stopping. Exit 3: no answer. The default server is 127.0.0.1:50051.
    """
    default_timeout = 300.0 if wait else 5.0
    with connection.client() as client:
        serving = client.health(default_timeout if connection.timeout is None else connection.timeout, wait=wait)
    out.print("SERVING" if serving else "NOT_SERVING")
    if not serving:
        raise typer.Exit(1)
