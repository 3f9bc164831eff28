"""`cellwright ui`: the service on this machine alone, and its pages in the browser."""

import threading
import webbrowser
from typing import TYPE_CHECKING, Annotated

import typer

from cellwright.client.commands.connection_flags import setting
from cellwright.client.commands.groups import with_groups
from cellwright.client.commands.serve import JobFlags, run
from cellwright.client.console import err, out
from cellwright.engine.connections import Address, bad_setting
from cellwright.model.findings import Code, InvalidInputError
from cellwright.service.settings import NO_DATABASE, Limits, Settings

if TYPE_CHECKING:
    from cellwright.service.server import Listening

# The browser keeps the user's files and choices under the address, so the port must be the same at every start.
DEFAULT_PORT = 8750
# Room for several files of the largest size that the table reader takes.
_REQUEST_MIB = 1024


@with_groups
def ui(
    jobs: JobFlags,
    port: Annotated[int, setting("--port", "The port on this machine.", min=0, max=65535, metavar="N")] = DEFAULT_PORT,
    browser: Annotated[bool, typer.Option(help="Open the pages in your browser.")] = True,
) -> None:
    """Work in the browser: from your tables to a floor plan. Runs until Ctrl-C.

    Only this machine can reach it. For a team, use `serve --http-listen`.
    """
    if jobs.database == NO_DATABASE:
        raise bad_setting("--database", "the pages keep their runs as jobs, so they need a database")

    def announce(listening: "Listening") -> None:
        out.print(f"Cellwright is at {listening.http_url}", soft_wrap=True)
        err.print("Leave this window open while you work. Ctrl-C stops it, and loses nothing.", soft_wrap=True)
        if browser:
            # Some browsers' commands return only when the browser is closed.
            threading.Thread(target=webbrowser.open, args=(listening.http_url,), daemon=True).start()

    address, limits = Address("127.0.0.1", port), Limits(request_mib=_REQUEST_MIB)
    try:
        run(Settings(http_listen=address, drain_seconds=2, limits=limits, jobs=jobs.jobs()), "warning", announce)
    except InvalidInputError as error:
        if (fault := error.findings[0]).path != "--http-listen":
            raise
        advice = f"If Cellwright is running already, open http://{address}. If not, choose another port."
        raise bad_setting("--port", f"{fault.message}. {advice}", Code.INVALID_OPTION) from None
