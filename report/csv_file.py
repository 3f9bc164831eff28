"""The CSV file: a row for each part of each design, which `cellwright validate` reads back."""

import csv
import io

from cellwright.report.answers import Objectives, Result, answers_of, values_of
from cellwright.report.sheets import ASSIGNMENT_COLUMNS, Value, assignment_rows, named_designs
from cellwright.v1.problem_pb2 import Problem

# A spreadsheet would run text that starts with one of the first four. The apostrophe is escaped so as to read back.
_ESCAPED_STARTS = ("=", "+", "-", "@", "'")


def csv_bytes(problem: Problem, result: Result) -> bytes:
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow([*ASSIGNMENT_COLUMNS, *Objectives._fields])
    for name, design in named_designs(answers_of(problem, result)):
        objectives = values_of(design.objectives)
        writer.writerows([*map(_escaped, row), *objectives] for row in assignment_rows(name, design))
    text = buffer.getvalue()
    # Without a byte order mark, Excel misreads anything but ASCII.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _escaped(value: Value) -> Value:
    return f"'{value}" if isinstance(value, str) and value.startswith(_ESCAPED_STARTS) else value
