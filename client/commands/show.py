"""`cellwright show`: a saved result, or one of its designs, in the terminal."""

from pathlib import Path
from typing import Annotated

import typer

from cellwright.client.terminal.design import print_design
from cellwright.client.terminal.results import print_result
from cellwright.model.findings import Code, Finding, InvalidInputError, counted, listed
from cellwright.tables.loading import load_result
from cellwright.v1.service_pb2 import CellCountStudy, SolveResponse, ValidateResponse


def show(
    result: Annotated[Path, typer.Argument(help="The JSON file that solve or validate wrote.", metavar="RESULT")],
    design: Annotated[
        int | None, typer.Option(help="Print this design in full. Designs are numbered from 1.", metavar="N")
    ] = None,
    cells: Annotated[
        int | None, typer.Option(help="In a result of --cells A..B, the number of cells meant.", metavar="N")
    ] = None,
) -> None:
    """Print a saved result, or one of its designs cell by cell."""
    saved = load_result(result)
    if isinstance(saved, CellCountStudy) and (cells is not None or design is not None):
        saved = _result_for(saved, cells)
    if design is None or isinstance(saved, CellCountStudy):
        print_result(saved, in_full=True)
    else:
        _print_one(saved, design)


def _result_for(study: CellCountStudy, cells: int | None) -> SolveResponse:
    results = {count.cell_count: count.result for count in study.counts if count.HasField("result")}
    if cells is None or cells not in results:
        raise _refusal("--cells", f"say which number of cells is meant: the file has {listed(list(map(str, results)))}")
    return results[cells]


def _print_one(saved: SolveResponse | ValidateResponse, number: int) -> None:
    designs = saved.designs if isinstance(saved, SolveResponse) else [verdict.design for verdict in saved.verdicts]
    if not 1 <= number <= len(designs):
        raise _refusal("--design", f"the result has {counted(len(designs), 'design')}, numbered from 1; not {number}")
    is_recommended = saved.HasField("recommended") and saved.recommended == number - 1
    findings = saved.verdicts[number - 1].findings if isinstance(saved, ValidateResponse) else ()
    print_design(designs[number - 1], f"Design {number}{' (recommended)' * is_recommended}", findings, in_full=True)


def _refusal(flag: str, message: str) -> InvalidInputError:
    return InvalidInputError([Finding(Code.INVALID_OPTION, flag, message)])
