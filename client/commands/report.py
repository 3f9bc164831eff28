"""`cellwright report`: a page, a workbook or a CSV file from a saved result."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from cellwright.client.commands.groups import with_groups
from cellwright.client.commands.table_flags import TableFlags
from cellwright.client.console import err, plain, print_notices
from cellwright.client.outputs import REPORT_SUFFIXES, check_writable, write_output, write_report
from cellwright.report.answers import Result, answers_of
from cellwright.tables.loading import LoadedProblem, load_problem, load_result
from cellwright.tables.plants import load_plant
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
    check_writable(output, (*REPORT_SUFFIXES, ".xlsx", ".csv"), [problem, *table.files()])
    saved = load_result(result)
    loaded = _problem_behind(saved, problem, table)
    # Solving with --allow-transfers leaves no trace in the problem's file, but it does in the result.
    if any(answer.preference.HasField("transfers") for answer in answers_of(Problem(), saved)):
        loaded.problem.allow_transfers = True
    print_notices(loaded.notices)
    write = write_report if output.suffix.lower() in REPORT_SUFFIXES else write_output
    write(output, loaded.problem, saved)
    err.print(f"Wrote {plain(str(output))}", soft_wrap=True)


def _problem_behind(saved: Result, source: Path, table: TableFlags) -> LoadedProblem:
    """Read the problem as solve did. A table names no cells, so without --cells they are the result's."""
    if isinstance(saved, CellCountStudy):
        # A study carries its own cells, so what was assumed about them here is of no interest.
        loaded = load_problem(source, table.options(sweep=True))
        return replace(loaded, notices=tuple(notice for notice in loaded.notices if notice.path != "cells"))
    (answer,) = answers_of(Problem(), saved)
    designs = [entry.design for entry in answer.all_entries if entry.design]
    cell_ids = tuple(dict.fromkeys(cell.id for design in designs for cell in design.cells))
    baseline = answer.baseline.design if answer.baseline else None
    return load_plant(source, replace(table.options(), cell_ids=cell_ids), baseline)
