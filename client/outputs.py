"""Writes results to files, whole or not at all."""

import os
import secrets
from collections.abc import Collection, Iterable
from pathlib import Path

from cellwright.model.findings import Code, Finding, InvalidInputError
from cellwright.report.answers import Result
from cellwright.report.csv_file import csv_bytes
from cellwright.tables.json_files import to_json
from cellwright.tables.loading import ProblemSource, load_problem
from cellwright.tables.options import FilePath
from cellwright.v1.problem_pb2 import Problem

REPORT_SUFFIXES = (".html", ".htm")
OUTPUT_SUFFIXES = (".json", ".xlsx", ".csv")


def check_writable(path: Path, suffixes: Collection[str], inputs: Iterable[Path | None] = ()) -> None:
    """Refuse a path now that would fail after a long solve. Nothing is left behind."""
    if path.suffix.lower() not in suffixes:
        raise _refusal(path, f"its name must end in one of {', '.join(suffixes)}")
    try:
        if path.resolve() in {source.resolve() for source in inputs if source}:
            raise _refusal(path, "it is one of the inputs")
        if path.is_dir():
            raise _refusal(path, "it is a folder")
        if not path.parent.is_dir():
            raise _refusal(path, f"there is no folder {path.parent}")
        if path.exists() and not os.access(path, os.W_OK):
            raise _refusal(path, "it is read-only")
        draft = _draft_of(path)
        draft.touch(exist_ok=False)
        draft.unlink()
    except OSError as error:
        raise _refusal(path, error.strerror or str(error)) from error


def write_report(path: FilePath, problem: ProblemSource, result: Result, *, trusted: bool = False) -> None:
    """Write the interactive page. Unless the result is `trusted` to be this problem's, it is recomputed first."""
    from cellwright.report.page import render_report

    check_writable(path := Path(path), REPORT_SUFFIXES)
    _write(path, render_report(_problem_of(result, problem, trusted), result).encode())


def write_output(path: FilePath, problem: ProblemSource, result: Result, *, trusted: bool = False) -> None:
    """Write JSON, a workbook or a CSV file, as the name's ending says. `trusted` is as for `write_report`."""
    from cellwright.report.workbook import workbook_bytes

    check_writable(path := Path(path), OUTPUT_SUFFIXES)
    if path.suffix.lower() == ".json":
        _write(path, f"{to_json(result).rstrip()}\n".encode())
    else:
        content = workbook_bytes if path.suffix.lower() == ".xlsx" else csv_bytes
        _write(path, content(_problem_of(result, problem, trusted), result))


def _problem_of(result: Result, source: ProblemSource, trusted: bool) -> Problem:
    from cellwright.report.provenance import check_belongs

    problem = source if isinstance(source, Problem) else load_problem(source).problem
    if not trusted:
        check_belongs(problem, result)
    return problem


def _write(path: Path, content: bytes) -> None:
    draft, target = _draft_of(path), path.resolve()
    try:
        try:
            draft.write_bytes(content)
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise _refusal(path, error.strerror or str(error)) from error


def _draft_of(path: Path) -> Path:
    """A name beside the real file, behind any link, because a rename is atomic only within one file system."""
    return path.resolve().with_name(f".cellwright-{secrets.token_hex(4)}.tmp")


def _refusal(path: Path, reason: str) -> InvalidInputError:
    return InvalidInputError([Finding(Code.INVALID_OPTION, "", f"cannot write {path}: {reason}")])
