"""`cellwright report`: a page, a workbook or a CSV file from a saved result."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from cellwright.client.commands.groups import with_groups
from cellwright.client.commands.table_flags import TableFlags
from cellwright.client.console import err, plain, print_notices
from cellwright.client.inputs import TableOptions, load_problem, load_result
from cellwright.client.report.answers import Result, answers_of
from cellwright.client.report.files import REPORT_SUFFIXES, check_writable, write_output, write_report
from cellwright.model.findings import Code, Finding, InvalidInputError
from cellwright.v1.problem_pb2 import Problem
from cellwright.v1.service_pb2 import CellCountStudy


@with_groups
def report(
    problem: Annotated[
        Path, typer.Argument(help="The problem that was solved, as JSON or a table.", metavar="PROBLEM")
    ],
    result: Annotated[Path, typer.Argument(help="The JSON file that solve or validate wrote.", metavar="RESULT")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The file to write.", metavar="FILE.html|.xlsx|.csv")],
    table: TableFlags,
) -> None:
    """Turn a saved result into an interactive page, a workbook or a CSV file."""
    from cellwright.client.report.belonging import check_belongs

    check_writable(output, (*REPORT_SUFFIXES, ".xlsx", ".csv"))
    if output.resolve() in {path.resolve() for path in (problem, table.machines, table.demand, table.rules) if path}:
        raise InvalidInputError([Finding(Code.INVALID_OPTION, "--output", f"{output} is one of the problem's files")])
    saved = load_result(result)
    loaded = load_problem(problem, _options(table, saved))
    print_notices(loaded.notices)
    check_belongs(loaded.problem, saved)
    write = write_report if output.suffix.lower() in REPORT_SUFFIXES else write_output
    write(output, loaded.problem, saved)
    err.print(f"Wrote {plain(str(output))}", soft_wrap=True)


def _options(table: TableFlags, saved: Result) -> TableOptions:
    """A table names no cells, so without --cells they are the result's. A study carries its own."""
    if isinstance(saved, CellCountStudy):
        cells = [cell.id for count in saved.counts[-1:] for cell in count.cells]
        return replace(table.options(sweep=True), cell_ids=tuple(cells))
    (answer,) = answers_of(Problem(), saved)
    designs = (entry.design for entry in (*answer.entries, answer.baseline) if entry and entry.design)
    return replace(table.options(), cell_ids=tuple(dict.fromkeys(c.id for design in designs for c in design.cells)))
