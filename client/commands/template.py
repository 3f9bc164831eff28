"""`cellwright template`"""

from pathlib import Path
from typing import Annotated

import typer

from cellwright.client.console import err, plain
from cellwright.model.findings import Code
from cellwright.tables.reading import refusal


def template(
    file: Annotated[Path, typer.Argument(help="The workbook to write.", metavar="[FILE.xlsx]")] = Path("plant.xlsx"),
    output: Annotated[Path | None, typer.Option("--output", "-o", hidden=True)] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
) -> None:
    """Write a filled-in workbook to start from."""
    from cellwright.tables.template import template_workbook

    path = output or file
    if path.suffix.lower() != ".xlsx":
        raise refusal(path, "the template is a workbook, so its name must end in .xlsx", Code.INVALID_OPTION)
    try:
        with path.open("wb" if force else "xb") as target:
            target.write(template_workbook())
    except FileExistsError:
        raise refusal(path, "already exists; choose another name, or use --force", Code.INVALID_OPTION) from None
    except OSError as error:
        raise refusal(path, f"cannot be written: {error.strerror}", Code.INVALID_OPTION) from None
    err.print(plain(f"Wrote {path}. Put in your own data, then run: cellwright solve {path}"), soft_wrap=True)
