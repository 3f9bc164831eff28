"""The CSV file: a row for each part of each design, which `cellwright validate` reads back."""

import csv
import io

from cellwright.report.answers import Result, answers_of
from cellwright.report.sheets import assignments, named_designs
from cellwright.report.text.table import Value
from cellwright.v1.problem_pb2 import Problem

# A spreadsheet would run text that starts with one of the first four. The apostrophe is escaped so as to read back.
_ESCAPED_STARTS = ("=", "+", "-", "@", "'")


def csv_bytes(problem: Problem, result: Result) -> bytes:
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    answers = answers_of(problem, result)
    designs = list(named_designs(answers))
    sheet = assignments(answers, designs)
    writer.writerow([*sheet.columns, *(objective.name for objective in answers[0].objectives)])
    for rows, (_, design) in zip(sheet.blocks, designs, strict=True):
        objectives = answers[0].numbers(design.objectives)
        writer.writerows([*map(_escaped, row), *objectives] for row in rows)
    text = buffer.getvalue()
    # Without a byte order mark, Excel misreads anything but ASCII.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _escaped(value: Value) -> Value:
    return f"'{value}" if isinstance(value, str) and value.startswith(_ESCAPED_STARTS) else value
