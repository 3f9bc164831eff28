"""The staircase, work done away and the floor, in a browser."""

import re
from xml.etree import ElementTree

import pytest

from support import results
from support.pages import rows

SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture(scope="module")
def result():
    return results.with_transfers()[1]


@pytest.fixture(scope="module")
def page(opened, result):
    with opened(results.with_transfers()[0], results.without_floors(result)) as page:
        yield page


@pytest.fixture
def design(page, result):
    """Show a design that has both duplicates and transfers."""
    number, design = next((n, d) for n, d in enumerate(result.designs, 1) if d.floor.duplicates and d.floor.trips)
    page.select_option("#design-choice", label=f"Design {number}")
    return design


def test_the_staircase_lists_its_steps_and_the_keyboard_picks_one(page, result):
    steps = rows(page, "#staircase-table")
    assert [(row[3], row[1]) for row in steps] == [(f"{t:,.0f}", f"{i:,.0f}") for t, i in results.staircase(result)]
    cheapest = result.designs[int(steps[-1][0]) - 1]
    assert float(steps[-1][4].rstrip("%")) == pytest.approx(100 * cheapest.transfer_share, abs=0.05)
    page.locator("#staircase-table button").last.focus()
    page.keyboard.press("Enter")
    assert page.inner_text("#design-title").split()[1] == steps[-1][0]
    assert page.evaluate("document.activeElement.closest('#staircase-table') !== null")


def test_the_page_recommends_what_the_result_does(page, result):
    assert page.inner_text("#recommendation").startswith(f"Design {result.recommended + 1} is recommended.")


def test_the_matrix_marks_work_away_and_tables_list_it(page, design):
    sent = {(part.id, work.machine, work.cell) for cell in design.cells for part in cell.parts for work in part.away}
    titles = page.locator("#matrix td.away").evaluate_all("cells => cells.map(cell => cell.title)")
    assert {re.match(r"Part (\w+) on (\w+) in cell (\w+):", title).groups() for title in titles} == sent
    widths = "rows => rows.map(row => [...row.querySelectorAll('td')].reduce((n, cell) => n + cell.colSpan, -1))"
    columns = sum(len(cell.machines) for cell in design.cells)
    assert page.locator("#matrix tbody tr").evaluate_all(widths) == [columns] * 7
    floor = design.floor
    assert [row[:3] for row in rows(page, '[data-table="What goes where"]')] == [
        [line.from_cell, line.to_cell, line.machine] for line in floor.transfers
    ]
    assert rows(page, '[data-table="Trips between cells"]') == [
        [trip.from_cell, trip.to_cell, f"{trip.trips:,.0f}"] for trip in floor.trips
    ]
    assert [(row[0], row[4], row[5]) for row in rows(page, '[data-table="Duplicate machines"]')] == [
        (line.machine, f"{line.investment:,.0f}", f"{line.moves_saved:,.0f}") for line in floor.duplicates
    ]


def test_the_saved_picture_has_the_machines_in_order_and_arrows_as_wide_as_the_flow(page, design):
    with page.expect_download() as download:
        page.click("#save-picture")
    picture = ElementTree.parse(download.value.path()).getroot()
    assert "A schematic" in "".join(picture.itertext())

    def groups(node, kind):
        return [group for group in node.iter(f"{SVG}g") if group.get("class") == kind]

    def pieces(arrow):
        return float(arrow.findtext(f"{SVG}title").split(": ")[1].replace(",", ""))

    for drawn, cell in zip(groups(picture, "cell"), design.floor.cells, strict=True):
        assert [box.findtext(f"{SVG}text") for box in groups(drawn, "machine")] == list(cell.machine_order)
        flows = [sum(map(pieces, groups(drawn, kind))) for kind in ("forward", "skipping", "backward")]
        shares = (cell.forward_share, cell.skipping_share, cell.backward_share)
        assert flows == pytest.approx([share * cell.flow for share in shares])
    assert sorted(map(pieces, groups(picture, "between"))) == sorted(trip.pieces for trip in design.floor.trips)
    arrows = [*groups(picture, "between"), *groups(picture, "forward")]
    scales = [float(arrow.find(f"{SVG}path").get("stroke-width")) / pieces(arrow) for arrow in arrows]
    assert scales == pytest.approx([scales[0]] * len(scales), rel=0.01)


def test_today_stands_beside_the_design_and_the_picture_prints_on_one_page(page, design):
    page.check("#beside-today")
    assert "Today" in page.text_content("#picture")
    assert page.locator("#picture .cell").count() == 3 + len(design.floor.cells)
    page.evaluate("window.print = () => {}")
    page.click("#print-picture")
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4"))) == 1
    assert page.locator("#picture-alone").count() == 0
    page.uncheck("#beside-today")


def test_the_nearest_design_is_drawn_and_called_infeasible(opened):
    with opened(*results.none_feasible()) as page:
        assert page.inner_text("#design-title").split() == ["Nearest", "design", "infeasible"]
        assert page.is_visible("#picture svg")
