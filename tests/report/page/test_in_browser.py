"""The page, driven as a reader would drive it."""

import itertools
from collections import Counter

import numpy as np
import pytest
from google.protobuf.json_format import MessageToDict
from make_plant import make_plant

from cellwright.model.evaluator import evaluate
from cellwright.model.front import recommend
from cellwright.model.objectives import point_of
from cellwright.model.plant import Assignment
from cellwright.report.text.numbers import format_column
from cellwright.v1 import design_pb2

from support import results
from support.examples import plant_of, problem_message
from support.pages import rows

SOLVERS = 2


def listed_designs(page):
    return [row[0].removesuffix(" ★") for row in rows(page, "#front-table")]


def places(design):
    return {part.id: (cell.id, part.plan) for cell in design.cells for part in cell.parts}


def points(result):
    return np.array([point_of(MessageToDict(design.objectives)) for design in result.designs])


def too_wide(page):
    return page.evaluate("document.documentElement.scrollWidth > innerWidth")


@pytest.fixture(scope="module")
def paper():
    problem, result = results.solved("paper-1b", preference=(0.7, 0.1, 0.1, 0.1))
    result.designs[SOLVERS].source = design_pb2.DESIGN_SOURCE_SOLVER
    return problem, results.with_weighted_check(result)


@pytest.fixture(scope="module")
def paper_page(opened, paper):
    with opened(*paper) as page:
        yield page


@pytest.fixture
def page(paper_page):
    paper_page.click("#reset")
    return paper_page


@pytest.fixture
def result(paper):
    return paper[1]


def test_the_page_opens_on_the_design_that_the_preference_recommends(page, result):
    name = f"Design {result.recommended + 1}"
    assert result.recommended != recommend(points(result), np.ones(4))
    assert page.inner_text(".headline") == f"{name} is recommended"
    assert page.inner_text("#recommendation") == f"{name} is recommended."
    assert page.inner_text("#design-title").startswith(f"{name} ")
    assert page.is_hidden(".moved-recommendation")


@pytest.mark.parametrize("weights", [(0, 0, 0, 100), (100, 0, 0, 0), (60, 5, 30, 10)])
def test_weights_move_the_recommendation_as_in_the_model(page, result, weights):
    for axis, weight in enumerate(weights):
        page.fill(f"#weight-{axis}", str(weight))
    best = recommend(points(result), np.array(weights, float))
    assert page.inner_text("#recommendation") == f"Design {best + 1} is recommended."
    assert page.is_visible(".moved-recommendation") == (best != result.recommended)


def test_a_limit_narrows_the_front(page, result):
    budget = result.designs[9].objectives.investment
    within = [str(number) for number, d in enumerate(result.designs, 1) if d.objectives.investment <= budget]
    page.get_by_label("Investment at most", exact=True).fill(f"{budget:.0f}")
    assert sorted(listed_designs(page)) == sorted(within)
    assert page.inner_text("#recommendation").split()[1] in within
    assert f"{len(within)} of 35 designs" in page.inner_text("#recommendation")

    page.get_by_label("Similarity at least", exact=True).fill("1000")
    assert page.inner_text("#recommendation") == "No design on the front is within these limits."


def test_a_limits_slider_stops_at_the_fronts_values(page, result):
    page.get_by_label("Slider: Investment at most").fill("0")
    assert listed_designs(page) == ["1"]
    box = page.get_by_label("Investment at most", exact=True)
    assert float(box.input_value()) == result.designs[0].objectives.investment


def test_the_table_sorts_and_shows_the_results_numbers(page, result):
    page.get_by_label("Sort by Similarity").click()
    similarities = sorted((design.objectives.similarity for design in result.designs), reverse=True)
    assert [row[1] for row in rows(page, "#front-table")] == format_column(similarities)
    page.get_by_label("Sort by Design").click()
    assert ["found by the solver" in row[-1] for row in rows(page, "#front-table")] == [n == SOLVERS for n in range(35)]


def test_a_click_on_a_point_shows_its_design(page):
    point = page.locator("#scatter .point").first
    point.scroll_into_view_if_needed()
    point.hover(force=True)
    page.wait_for_selector("#scatter .hovertext")
    point.click(force=True)
    assert page.inner_text("#design-title").strip() == "Design 1"
    assert page.inner_text('#front-table [aria-current="true"]').split()[0] == "1"


def test_a_click_on_a_line_shows_its_design(page, result):
    least_similar = min(range(35), key=lambda place: result.designs[place].objectives.similarity)
    axis = page.locator("#parallel .shapelayer path").first
    page.locator("#parallel").scroll_into_view_if_needed()
    box = axis.bounding_box()
    page.mouse.move(box["x"], box["y"] + box["height"] - 1)
    page.wait_for_selector("#parallel .hovertext")
    page.mouse.down()
    page.mouse.up()
    assert page.inner_text("#design-title").split()[1] == str(least_similar + 1)


def test_a_design_shows_its_steps_purchases_and_flow(page, paper):
    problem, result = paper
    page.get_by_label("Show Design 20", exact=True).click()
    design = result.designs[19]
    routes = {(p.id, plan.id): [step.machine for step in plan.operations] for p in problem.parts for plan in p.plans}

    steps = page.locator("#matrix td.step").evaluate_all("cells => cells.map(cell => [cell.title, cell.textContent])")
    assert sorted(steps) == sorted(
        [f"Part {part} on {machine}: step {step}", str(step)]
        for part, (_, plan) in places(design).items()
        for step, machine in enumerate(routes[part, plan], 1)
    )

    homes = Counter(use.id for cell in design.cells for use in cell.machines)
    bought = {row[0]: (row[1], "duplicated" in row[3]) for row in rows(page, "#purchases")}
    assert bought == {line.id: (str(line.buy), homes[line.id] > 1) for line in design.purchases}

    panel, cell = page.locator("details.cell").first, design.cells[0]
    assert all(f"{use.utilization:.0%}" in panel.inner_text() for use in cell.machines)
    flows, demand = Counter(), {part.id: part.demand for part in problem.parts}
    for part in cell.parts:
        flows.update({f"{a} to {b}": demand[part.id] for a, b in itertools.pairwise(routes[part.id, part.plan])})
    drawn = panel.locator(".flow td[title]").evaluate_all("cells => cells.map(cell => [cell.title, cell.textContent])")
    assert dict(drawn) == {hop: f"{pieces:,.0f}" for hop, pieces in flows.items()}


def test_a_comparison_lists_what_changes(page, result):
    page.select_option("#compare-from", label="Design 1")
    page.select_option("#compare-to", label="Design 35")
    first, last = result.designs[0], result.designs[34]
    before, after = places(first), places(last)
    elsewhere = sum(before[part][0] != after[part][0] for part in before)
    changes = rows(page, "#part-changes")
    assert sum(row[1] != "stays" for row in changes) == min(elsewhere, 20 - elsewhere)
    assert {row[0] for row in changes if row[2] != "same"} == {p for p in before if before[p][1] != after[p][1]}

    added = Counter({line.id: line.needed for line in last.purchases})
    added.subtract({line.id: line.needed for line in first.purchases})
    shown = {row[0]: int(row[1].replace("−", "-")) for row in rows(page, "#machine-changes") if row[1] != "–"}
    assert shown == {machine: units for machine, units in added.items() if units}
    dearer = last.objectives.investment - first.objectives.investment
    assert rows(page, "#objective-changes")[3][3].startswith(f"+{dearer:,.0f} ")
    assert rows(page, "#objective-changes")[3][3].endswith("worse")


def test_on_paper_the_plots_fit_and_the_controls_are_gone(page):
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    edge = page.locator("body").bounding_box()
    boxes = [node.bounding_box() for node in page.locator(".main-svg, table").all()]
    sliders = page.is_visible("#weight-0")
    page.emulate_media(media="screen")
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert max(box["x"] + box["width"] for box in boxes) <= edge["x"] + edge["width"] + 1
    assert not sliders


def test_ids_stay_text_and_a_phone_needs_no_sideways_scrolling(opened):
    with opened(*results.nasty_names(), width=375) as page:
        assert page.inner_text("h1") == results.NASTY[1]
        assert all(name in page.text_content("#design") for name in results.NASTY)
        assert page.locator("img, r, h1 b").count() == 0
        assert not too_wide(page)


def test_objectives_that_do_not_vary_have_no_controls(opened):
    with opened(*results.solved("paper-1a")) as page:
        assert [page.locator(f"#weight-{axis}").count() for axis in range(4)] == [1, 0, 0, 1]
        assert page.text_content("#parallel").count("all the same") == 2
        assert "NaN" not in page.inner_html("main")


def test_a_single_design_has_nothing_to_weigh_or_compare(opened):
    problem, result = results.solved("paper-2")
    del result.designs[1:]
    result.recommended = 0
    with opened(problem, result) as page:
        assert "no trade-off" in page.inner_text("#summary")
        assert [page.is_visible(name) for name in ("#trade-offs", "#matrix", "#compare")] == [False, True, False]


def test_an_existing_shop_is_measured_against_today(opened):
    problem, result = results.existing_shop()
    design = result.designs[result.recommended]
    with opened(problem, result) as page:
        assert "Today" in page.inner_text("#legend")
        assert [row[5] for row in rows(page, "#front-table")[1:]] == [str(d.change.moved_parts) for d in result.designs]
        story = f"Today → Design {result.recommended + 1}: {design.change.moved_parts} parts move to another cell"
        assert f"{story} and {design.change.changed_plans} change plan" in page.inner_text("#compare")
        assert {row[0]: row[1:5] for row in rows(page, "#purchases")} == {
            line.id: [str(units or "–") for units in (line.needed, line.owned, line.buy, line.spare)]
            for line in design.purchases
        }
        assert [row[0] for row in rows(page, "#stations")] == ["G"]

        fewest = min(d.change.moved_parts for d in result.designs)
        page.get_by_label("Parts moved at most", exact=True).fill(str(fewest))
        assert {row[5] for row in rows(page, "#front-table")[1:]} == {str(fewest)}


def test_judged_designs_keep_their_findings_and_new_cell_names_are_no_change(opened):
    with opened(*results.judged()) as page:
        assert [row[-1] for row in rows(page, "#front-table")] == [
            "recommended",
            "repeated",
            "infeasible",
            "unreadable",
        ]
        page.select_option("#compare-from", label="Design 1")
        page.select_option("#compare-to", label="Design 2")
        assert "no part moves or changes plan" in page.inner_text("#compare")
        assert rows(page, "#machine-changes") == []

        page.select_option("#compare-to", label="Design 3")
        page.select_option("#compare-from", label="Design 2")
        assert [row[1].split(" → ")[0] != "C1" for row in rows(page, "#part-changes")] == [True] * 4

        page.get_by_label("Show Design 3").click()
        assert "holds 7 parts" in page.text_content("#design .findings")
        page.get_by_label("Show Design 4").click()
        assert "there is no part '99'" in page.text_content("#design .findings")
        assert page.locator("#matrix").count() == 0


def test_a_study_shows_its_fronts_side_by_side_and_one_in_full(opened):
    problem, study = results.study()
    with opened(problem, study) as page:
        assert page.locator("#study-plots .js-plotly-plot").count() == 2
        assert "falls as cells get smaller" in page.inner_text("#study")
        page.get_by_role("button", name="9 cells").click()
        assert "9 cells need 9 parts" in page.inner_text("#summary")
        assert page.is_hidden("#design")
        page.get_by_role("button", name="3 cells").click()
        assert len(listed_designs(page)) == len(study.counts[1].result.designs)
        assert page.locator("details.cell").count() == 3


def test_a_large_plant_gets_an_overview_and_a_matrix_for_each_cell(opened):
    problem = make_plant(160, 30, 8, seed=1)
    plant = plant_of(problem)
    design = evaluate(plant, Assignment(np.arange(160) % 8, plant.plan_start[:-1]))
    with opened(problem_message(problem), results.solve_result(plant, [design])) as page:
        overview = page.locator("#matrix canvas")
        overview.click(position={"x": 50, "y": overview.bounding_box()["height"] - 10})
        last_cell = page.locator("details.cell").last.locator("table.matrix")
        last_cell.wait_for()
        assert last_cell.locator("tbody tr").count() == 20
