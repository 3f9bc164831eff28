"""What the terminal says of transfers, of the floor, and of a problem with no design."""

import re
import shlex
import shutil

import pytest

from cellwright.tables.json_files import to_json

from support import results
from support.commands import cellwright
from support.examples import EXAMPLES, ROOT


@pytest.fixture
def show(tmp_path):
    def shown(result, *options):
        (tmp_path / "result.json").write_text(to_json(result))
        run = cellwright("show", tmp_path / "result.json", *options)
        assert run.code == 0
        return run.out

    return shown


def table_under(title, text):
    """Return the words of each line from under a table's rule to its note."""
    lines = text.partition(f"\n{title}\n")[2].partition("\n\n")[0].splitlines()[2:]
    return [line.split() for line in lines if not line.endswith(".")]


def test_the_front_is_followed_by_its_staircase(show):
    _, result = results.with_transfers()
    steps = table_under("Buy or move: the staircase of investment against transfers", show(result))
    assert [(row[3], row[1]) for row in steps] == [(f"{t:,.0f}", f"{i:,.0f}") for t, i in results.staircase(result)]


def test_without_transfers_nothing_speaks_of_a_fifth_objective(show):
    text = show(results.solved("paper-2")[1])
    assert "Transfers" not in text
    assert "Buy or move" not in text


def test_a_design_is_shown_with_its_transfers_duplicates_and_floor(show):
    _, result = results.with_transfers()
    number, design = next((n, d) for n, d in enumerate(result.designs, 1) if d.floor.duplicates and d.floor.trips)
    text, floor = show(result, "--design", number), design.floor
    assert "of all operations)" in text
    assert text.count("with work done elsewhere") == sum(any(p.away for p in cell.parts) for cell in design.cells)
    assert [row[:3] for row in table_under("What goes where", text)] == [
        [line.from_cell, line.to_cell, line.machine] for line in floor.transfers
    ]
    assert [row[2] for row in table_under("Trips between cells", text)] == [f"{t.trips:,.0f}" for t in floor.trips]
    assert [row[4:6] for row in table_under("Duplicate machines", text)] == [
        [f"{line.investment:,.0f}", f"{line.moves_saved:,.0f}"] for line in floor.duplicates
    ]
    assert f"another machine is needed: {floor.headroom.machine} in cell {floor.headroom.cell}" in text
    assert table_under("The largest parts", text)[0][0] == floor.product_quantity.leading_parts[0].id
    for cell in floor.cells:
        machines = text.partition(f"Cell {cell.id}:")[2].partition("busy)")[2].partition("\n\n")[0]
        assert [word for word in machines.split() if word.isdigit()] == list(cell.machine_order)


def test_a_result_without_floors_says_where_to_get_them(show):
    assert "`cellwright report` works it out" in show(
        results.without_floors(results.solved("paper-2")[1]), "--design", 1
    )


def test_with_no_feasible_design_the_nearest_is_shown_with_what_it_breaks(show):
    _, result = results.none_feasible()
    assert f"which is not feasible\n  {result.nearest.findings[0].message}" in show(result)


@pytest.mark.parametrize("minimal", [True, False])
def test_a_conflict_is_listed_rule_by_rule_and_is_called_doubtful_only_if_it_is(show, minimal):
    _, result = results.in_conflict(minimal)
    text = show(result)
    assert all(f"  {rule.message} [{rule.path}]" in text for rule in result.check.conflict)
    assert ("may not be to blame" in text) != minimal


def test_the_tolerance_is_stated_in_the_objectives_units(show):
    _, result = results.solved("paper-2")
    result.check.tolerances.similarity, result.check.tolerances.cost, result.check.tolerances.time = 0.00002, 0.5, 0
    assert "differences of up to 0.00002 in similarity and 0.5 in cost." in show(result)


def test_the_floors_page_in_the_docs_quotes_what_is_printed(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(EXAMPLES / "small-shop", tmp_path / "shop"))
    commands, quoted = re.findall(r"```\w+\n(.*?)```", (ROOT / "docs/floor.md").read_text("utf-8"), re.DOTALL)
    printed = cellwright(*shlex.split(commands.splitlines()[-1])[1:]).out
    assert [line for line in quoted.splitlines() if " ".join(line.split()) not in " ".join(printed.split())] == []
