import subprocess
import sys

import numpy as np
import pytest

import cellwright

from support.examples import EXAMPLES, example, problem_message


def test_a_path_a_dict_and_a_message_are_the_same_problem():
    sources = (EXAMPLES / "paper-2.json", example("paper-2"), problem_message("paper-2"))
    first, *others = (cellwright.solve(source, generations=8, check="off").designs for source in sources)
    assert len(first) == 22
    assert all(designs == first for designs in others)


def test_validate_takes_what_solve_returns():
    result = cellwright.solve(example("paper-2"), generations=8, check="off")
    reply = cellwright.validate(example("paper-2"), result, directions=[np.array([0, 1, 0, 1])], scales=[1, 1, 1, 1])
    assert (reply.check.gap, reply.check.directions[0].exact_value) == (0, 34020 / 2)


def test_a_table_brings_its_assumptions_as_notices():
    result = cellwright.solve(
        EXAMPLES / "tables/chart.csv", tables=cellwright.TableOptions(cells=3), generations=2, check="off"
    )
    assert len(result.designs[0].cells) == 3
    assert any("demand" in notice.message for notice in result.notices)


def test_bad_input_raises_with_its_findings():
    with pytest.raises(cellwright.InvalidInputError) as caught:
        cellwright.solve(example("paper-2"), max_designs=0, prefer={"cost": -1})
    assert [finding.path for finding in caught.value.findings] == ["search.max_designs", "preference.cost"]


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    call = f"cellwright.solve({str(EXAMPLES / 'paper-2.json')!r}, formulation='compact', directions=[(1, 1, 1, 1)])"
    script.write_text(f"import cellwright\nprint({call}.check.gap)\n")
    assert subprocess.run([sys.executable, script], capture_output=True, text=True, check=True).stdout == "0.0\n"
