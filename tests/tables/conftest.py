import dataclasses
import inspect

import pytest
import xlsxwriter

from cellwright.model.findings import InvalidInputError
from cellwright.tables.loading import TableOptions, load_problem

FILE_OPTIONS = ("machines", "demand", "rules", "cells_file")


@dataclasses.dataclass
class Read:
    """A loaded problem, in forms that are short to compare."""

    problem: object
    notices: str

    def of_plans(self, field):
        return {
            (part.id, plan.id): [getattr(operation, field) for operation in plan.operations]
            for part in self.problem.parts
            for plan in part.plans
        }

    def all(self, field):
        return [value for values in self.of_plans(field).values() for value in values]

    @property
    def routes(self):
        return {f"{part}:{plan}": " ".join(machines) for (part, plan), machines in self.of_plans("machine").items()}

    @property
    def demands(self):
        return {part.id: part.demand for part in self.problem.parts}

    def of_machines(self, field):
        return {machine.id: getattr(machine, field) for machine in self.problem.machines}

    def groups(self, rule):
        return [list(group.parts) for group in getattr(self.problem.rules, rule)]


@pytest.fixture
def write(tmp_path):
    """Write indented text, bytes, or a dict of sheets as a workbook. Return the path."""

    def write(name, contents):
        if hasattr(contents, "exists"):
            return contents
        path = tmp_path / name
        if isinstance(contents, dict):
            path = path.with_suffix(".xlsx")
            with xlsxwriter.Workbook(path) as book:
                for title, rows in contents.items():
                    sheet = book.add_worksheet(title)
                    for index, row in enumerate(rows):
                        sheet.write_row(index, 0, row)
        elif isinstance(contents, bytes):
            path.write_bytes(contents)
        else:
            path.write_bytes((inspect.cleandoc(contents) if contents.startswith("\n") else contents).encode())
        return path

    return write


@pytest.fixture
def read(write):
    def read(routings, **options):
        files = {name: write(f"{name}.csv", options[name]) for name in FILE_OPTIONS if name in options}
        loaded = load_problem(write("routings.csv", routings), TableOptions(**options | files))
        return Read(loaded.problem, "\n".join(notice.message for notice in loaded.notices))

    return read


@pytest.fixture
def refused(read, tmp_path):
    """Return the faults, a line each, with the files' folder left out."""

    def refused(routings, **options):
        with pytest.raises(InvalidInputError) as caught:
            read(routings, **options)
        return str(caught.value).replace(f"{tmp_path}/", "")

    return refused
