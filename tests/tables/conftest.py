import dataclasses
import functools
import inspect

import pytest
import typer
import xlsxwriter

from cellwright.client.commands.groups import with_groups
from cellwright.client.commands.table_flags import TableFlags
from cellwright.model.findings import InvalidInputError
from cellwright.tables.doubts import Doubt
from cellwright.tables.loading import TableOptions, load_problem
from cellwright.tables.profiles import merged, options_to_mapping, with_answer

FILE_OPTIONS = ("machines", "demand", "rules", "cells_file", "bom")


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

    @property
    def plant(self):
        """Such as "A x5: Saw 2 > Mill 3 | Mill 6; B: Saw 1", without demands of 1 and times of 0."""

        def steps(plan):
            return " > ".join(f"{o.machine} {o.time:.6g}".removesuffix(" 0") for o in plan.operations)

        return "; ".join(
            f"{f'{part.id} x{part.demand:g}'.removesuffix(' x1')}: {' | '.join(map(steps, part.plans))}"
            for part in self.problem.parts
        )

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
def given(write):
    """Write the routings and any further tables. Return the path and the options."""

    def given(routings, name="routings.csv", **options):
        files = {kind: write(f"{kind}.csv", options[kind]) for kind in FILE_OPTIONS if kind in options}
        return write(name, routings), TableOptions(**options | files)

    return given


def loaded(path, options):
    found = load_problem(path, options)
    return Read(found.problem, "\n".join(notice.message for notice in found.notices))


@pytest.fixture
def read(given):
    def read(routings, **options):
        return loaded(*given(routings, **options))

    return read


@functools.cache
def command_line():
    def options_of(flags: TableFlags):
        parsed.append(flags.options())

    parsed, app = [], typer.Typer()
    app.command()(with_groups(options_of))
    return typer.main.get_command(app), parsed


def following(doubt, path, options):
    """Return what each answer leads to, by its flags. Each must be in the message, and must settle the doubt."""
    outcomes = {}
    for answer in doubt.answers:
        command, parsed = command_line()
        command.main(answer.arguments, standalone_mode=False)
        assert with_answer(options, options_to_mapping(parsed.pop())) == with_answer(options, answer.options)
        assert answer.flags in doubt.message or len(doubt.answers) > 8
        try:
            outcomes[answer.flags] = loaded(path, merged(options, answer.options))
        except InvalidInputError as error:
            # An example of a value need not be the right one.
            assert answer.asks or doubt.cause not in [getattr(finding, "cause", "") for finding in error.findings]
            outcomes[answer.flags] = error
    return outcomes


@pytest.fixture
def refused(given, tmp_path):
    """Return the faults, a line each, with the files' folder left out. Every piece of advice in them is tried."""

    def refused(routings, **options):
        path, options = given(routings, **options)
        with pytest.raises(InvalidInputError) as caught:
            loaded(path, options)
        for doubt in {f.question: f for f in caught.value.findings if isinstance(f, Doubt)}.values():
            following(doubt, path, options)
        return str(caught.value).replace(f"{tmp_path}/", "")

    return refused


@pytest.fixture
def asked(given):
    """Return, for a table that raises one question, the reading or the next refusal after each of its answers."""

    def asked(routings, **options):
        path, options = given(routings, **options)
        with pytest.raises(InvalidInputError) as caught:
            loaded(path, options)
        assert all(isinstance(finding, Doubt) for finding in caught.value.findings), caught.value
        return following(caught.value.findings[0], path, options)

    return asked


@pytest.fixture
def overruled(given):
    """Return the readings after the answers to the assumption whose message has these words."""

    def overruled(words, routings, **options):
        path, options = given(routings, **options)
        [doubt] = [notice for notice in load_problem(path, options).notices if words in notice.message]
        return following(doubt, path, options)

    return overruled
