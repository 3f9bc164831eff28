"""The `cellwright` command. Commands import the heavy libraries only once they run."""

import gc
import sys

import typer

from cellwright.client.commands.convert import convert
from cellwright.client.commands.export import export
from cellwright.client.commands.health import health
from cellwright.client.commands.jobs import jobs
from cellwright.client.commands.report import report
from cellwright.client.commands.serve import serve
from cellwright.client.commands.show import show
from cellwright.client.commands.solve import solve
from cellwright.client.commands.template import template
from cellwright.client.commands.ui import ui
from cellwright.client.commands.validate import validate
from cellwright.client.console import err, plain, print_errors
from cellwright.client.errors import ServiceError
from cellwright.model.findings import InvalidInputError

app = typer.Typer(
    help="Design manufacturing cells: a Pareto set of layouts, checked by an exact solver.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for command in (ui, solve, validate, show, report, convert, template, export, serve, health):
    app.command()(command)
app.add_typer(jobs, name="jobs")


def main() -> None:
    try:
        app()
    except InvalidInputError as error:
        print_errors(error.findings)
        sys.exit(2)
    except ServiceError as error:
        err.print(f"error: {plain(str(error))}", style="red", soft_wrap=True)
        sys.exit(3)
    finally:
        # Spares the collector a last pass over Numba's objects, which takes half a second.
        gc.freeze()
