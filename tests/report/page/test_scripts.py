"""The page's two algorithms, against the model and against SciPy."""

import json
from importlib.resources import files

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from cellwright.model.front import recommend
from cellwright.model.objectives import OBJECTIVES

from support.examples import reference_points

RECOMMEND = """cases => cases.map(([rows, weights]) =>
    recommend(rows.map((values, place) => ({ values, place })), penaltiesAround(rows), weights).place)"""


@pytest.fixture(scope="module")
def scripts(browser):
    page = browser.new_page()
    table = json.dumps({"objectives": [objective._asdict() for objective in OBJECTIVES]})
    page.set_content(f'<script id="report-data" type="application/json">{table}</script>')
    for name in ("base/data.js", "base/format.js", "front/recommend.js", "design/matching.js"):
        page.add_script_tag(content=(files("cellwright.report.page") / "scripts" / name).read_text(encoding="utf-8"))
    return page


def test_the_page_recommends_what_the_model_recommends(scripts):
    random = np.random.default_rng(0)
    signs = np.array([-1 if objective.maximised else 1 for objective in OBJECTIVES])
    size = len(signs)
    fronts = [reference_points(name) for name in ("paper-1a", "paper-1b", "paper-2-transfers", "plant-60")] * 10
    fronts = [np.pad(front, [(0, 0), (0, size - front.shape[1])]) for front in fronts]
    for _ in range(150):
        # Few distinct values make ties and constant objectives, and float noise must not break either.
        steps = random.integers(1, random.integers(2, 5, size), (random.integers(1, 9), size))
        noise = 1 + 1e-15 * random.integers(0, 3, steps.shape)
        fronts.append(steps * noise * 10.0 ** random.integers(-3, 12, size) * signs)
    weights = [np.eye(size)[random.integers(size)] + random.integers(0, 3, size) for _ in fronts]
    cases = [[(front * signs).tolist(), shares.tolist()] for front, shares in zip(fronts, weights, strict=True)]
    assert scripts.evaluate(RECOMMEND, cases) == list(map(recommend, fronts, weights))


def test_matching_cells_keeps_as_many_parts_in_place_as_can_be(scripts):
    random = np.random.default_rng(0)
    cases = [[*random.integers(0, cells, (2, 30)).tolist(), cells] for cells in list(range(1, 13)) * 10]
    matches = scripts.evaluate("cases => cases.map(given => matchCells(...given))", cases)
    for (before, after, cells), match in zip(cases, matches, strict=True):
        staying = np.zeros((cells, cells))
        np.add.at(staying, (before, after), 1)
        assert sorted(match) == list(range(cells))
        assert staying[range(cells), match].sum() == staying[linear_sum_assignment(staying, maximize=True)].sum()


def test_cells_keep_their_names_when_renaming_gains_nothing(scripts):
    assert scripts.evaluate("matchCells([0, 0, 1, 1], [1, 0, 0, 1], 4)") == [0, 1, 2, 3]
