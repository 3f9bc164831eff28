"""The six steps, as a planner goes through them in a real browser."""

import io
import json
import re
from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import expect

from support.servers import wait_until

EXAMPLES = Path(__file__).parents[3] / "examples"
SHOP = [EXAMPLES / "small-shop" / f"{name}.csv" for name in ("routings", "machines", "rules", "today")]
MARKUP = "<img src=x onerror=alert(1)>"
# Two columns could be the machine.
DOUBTFUL = (
    f"{MARKUP}.csv",
    "Part,Step,Machine,Work center,Time (min),Demand\n"
    f"{MARKUP},10,Saw,WC1,2,100\n{MARKUP},20,<b>Mill</b>,WC2,3,100\n"
    "__proto__,10,Saw,WC1,1,50\n__proto__,20,<b>Mill</b>,WC1,4,50\n"
    "Pin,10,Lathe,WC2,5,70\nBush,10,Lathe,WC2,6,30\n",
)


def job_of(server, user):
    return server.http("GET", f"/v1/jobs/{user.run}?include_request=true").json


def solved(server, problem, **request):
    search = {"max_generations": 3}
    job = server.http(
        "POST", "/v1/jobs", {"solve": {"problem": problem, "search": search, "check": {"mode": "off"}, **request}}
    )
    path = f"/v1/jobs/{job.json['id']}/result"
    wait_until(lambda: server.http("GET", path).status != 202)
    return job.json["id"], server.http("GET", path).json


def line_shop(**more):
    """Saw and Mill parts go together, and so do Lathe parts. A has a second plan, on the lathe."""

    def part(name, demand, *routes):
        steps = [[{"machine": machine, "time": 1, "cost": 1} for machine in route.split()] for route in routes]
        return {
            "id": name,
            "demand": demand,
            "plans": [{"id": str(n), "operations": s} for n, s in enumerate(steps, 1)],
        }

    return {
        "machines": [
            {"id": name, "capacity": 1000, "acquisition_cost": price}
            for name, price in (("Saw", 1), ("Mill", 10), ("Lathe", 100))
        ],
        "parts": [
            part("A", 5, "Saw Mill", "Lathe Lathe Lathe"),
            part("B", 20, "Saw Mill"),
            part("C", 30, "Lathe"),
            part("D", 7, "Lathe"),
        ],
        "cells": [{"id": name, "max_parts": 3} for name in ("North", "South")],
        **more,
    }


TODAY = {
    "cells": [
        {"id": cell, "parts": [{"id": p, "plan": "1"} for p in parts]}
        for cell, parts in (("North", "AB"), ("South", "CD"))
    ]
}


def figure(user, objective):
    return user.page.locator(".sticky-figures .tiles > div", has_text=objective).locator(".figure")


def test_a_raw_table_with_a_doubt_becomes_a_workbook_by_keyboard_and_ids_stay_text(user):
    page = user.page

    def tab_to_and_enter(name):
        target = user.action(name)
        expect(target).to_be_enabled()
        for _ in range(200):
            if target.evaluate("node => node === document.activeElement"):
                return page.keyboard.press("Enter")
            page.keyboard.press("Tab")
        pytest.fail(f"the keyboard does not reach {name}")

    with page.expect_file_chooser() as chooser:
        tab_to_and_enter("Choose files")
    chooser.value.set_files({"name": DOUBTFUL[0], "mimeType": "", "buffer": DOUBTFUL[1].encode()})
    user.sees("1 question to answer")
    expect(user.action("Say what is wanted")).to_be_disabled()
    assert "--" not in page.locator("main").inner_text()
    tab_to_and_enter(re.compile("^Machine"))
    user.sees("Read 4 parts on 3 machine types")
    user.sees("<b>Mill</b>")
    tab_to_and_enter("Say what is wanted")
    user.sees("Ready: 2 cells")
    user.pick("Check", "No check")
    tab_to_and_enter("Solve")
    expect(user.report.locator("h1")).to_have_text(MARKUP)
    with page.expect_download() as download:
        tab_to_and_enter("Workbook")
    book = openpyxl.load_workbook(io.BytesIO(Path(download.value.path()).read_bytes()))
    assert {MARKUP, "__proto__", "<b>Mill</b>"} <= {value for sheet in book for row in sheet.values for value in row}
    tab_to_and_enter("of design")
    user.sees(MARKUP)
    assert page.locator("main img").count() == 0


def test_a_saved_profile_answers_the_question_next_time(user):
    user.add(DOUBTFUL)
    user.press(re.compile("^Work center"))
    user.sees("Read 4 parts on 2 machine types")
    profile = user.download("Save these choices")
    user.press("Undo")
    user.sees("1 question to answer")
    user.add(("profile.toml", profile))
    user.sees("Read 4 parts on 2 machine types")
    user.pick(f"Meaning of Machine in {DOUBTFUL[0]}", "Machine")
    user.sees("Read 4 parts on 3 machine types")


def test_a_bad_file_is_named_with_its_row_and_its_correction_takes_its_place(user):
    table = "Part,Machine,Time (min)\nA,Saw,2\nB,Mill,{}\nC,Saw,4\n"
    user.add(("plant.csv", table.format("-3")))
    expect(user.page.locator(".findings")).to_contain_text(re.compile(r"plant\.csv.*3.*negative"))
    expect(user.action("Say what is wanted")).to_be_disabled()
    user.add(("plant.csv", table.format("3")), ("broken.xlsx", b"PK\x03\x04 cut short"))
    expect(user.page.locator(".findings")).to_contain_text("broken.xlsx")
    user.press("See or remove your files")
    user.press("Remove broken.xlsx")
    user.press("See how it was read")
    user.sees("Read 3 parts on 2 machine types")


def test_every_setting_reaches_the_request_and_outlasts_a_reload(user, real_server):
    user.open_settings(SHOP[0])
    user.control("Number of cells").fill("3")
    user.control("Number of cells").press("Tab")
    user.control("Allow transfers between cells").check()
    for name, text in {
        "Most machines in all cells": "20",
        "Most parts in cell 2": "7",
        "Transfers at most": "1,000,000",
        "Price of all machines": "500",
        "Price of Saw": "14 000",
        "Capacity of Saw": "90000.5",
        "Units owned of Mill": "2",
    }.items():
        user.control(name).fill(text)
    user.control("Remainder: cell 3").check()
    user.control("Shared station: Furnace").check()
    for place, (kind, noun, ids) in enumerate(
        [("Parts apart", "part", ["spindle", "Pinion"]), ("Machines in", "machine", ["Saw"])], 1
    ):
        user.press(kind)
        for name in ids:
            user.control(f"Add a {noun} to rule {place}").fill(name)
            user.page.keyboard.press("Enter")
            expect(user.page.locator(".chip", has_text=name)).to_be_visible()
    user.control("C1 in rule 2").check()
    user.pick("Today's layout", "Enter it here")
    user.pick("Today's cell of all parts", "C1")
    user.control("Most parts that may move").fill("11")
    user.control("Name of cell 1").fill("Saws")
    user.page.keyboard.press("Tab")
    user.sees("Ready: 3 cells, transfers, with a budget, at most 11 parts moved")
    user.page.reload()
    user.solve()
    request = job_of(real_server, user)["request"]["solve"]
    real_server.http("DELETE", f"/v1/jobs/{user.run}")
    problem = request["problem"]
    machines = {machine["id"]: machine for machine in problem["machines"]}
    assert problem["cells"] == [
        {"id": "Saws", "min_parts": 1, "max_parts": 5, "max_machines": 20},
        {"id": "C2", "min_parts": 1, "max_parts": 7, "max_machines": 20},
        {"id": "C3", "min_parts": 0, "max_parts": 12, "max_machines": 20, "remainder": True},
    ]
    assert problem["rules"] == {"together": [], "apart": [{"parts": ["Spindle", "Pinion"]}], "max_transfers": 1e6}
    assert machines["Saw"] == {"id": "Saw", "capacity": 90000.5, "acquisition_cost": 14000, "allowed_cells": ["Saws"]}
    assert (machines["Mill"]["owned"], machines["Mill"]["acquisition_cost"], machines["Furnace"]["shared"]) == (
        2,
        500,
        True,
    )
    assert [(cell["id"], len(cell["parts"])) for cell in request["baseline"]["cells"]] == [("Saws", 12)]
    assert (problem["allow_transfers"], request["max_moved_parts"]) == (True, 11)


def test_a_fault_stands_beside_its_box_and_later_files_keep_what_was_typed(user):
    user.open_settings(SHOP[0])
    for name, text, words in [
        ("Cost at most", "1,5", "Enter a number"),
        ("Most parts in cell 1", "2.5", "whole number"),
        ("Capacity of Saw", "0", "has no capacity"),
    ]:
        user.control(name).fill(text)
        user.press("Solve")
        expect(user.control(name)).to_be_focused()
        expect(user.control(name)).to_have_accessible_description(re.compile(words))
        user.control(name).fill("")
    user.control("Price of Saw").fill("9")
    user.sees("7 machine types have no price")
    user.control("Cost at most").fill("2,000,000")
    user.press("Parts together")
    user.add(*SHOP[1:])
    expect(user.control("Price of Saw")).to_have_value("14,000")
    expect(user.control("Cost at most")).to_have_value("2,000,000")
    expect(user.page.locator(".rules li")).to_have_count(3)
    user.press("Remove rule 1")
    user.press("Remove cell 3")
    user.sees("will be closed")
    user.sees("Ready: 2 cells, with a budget, compared with today")


def test_rules_that_conflict_are_marked_before_any_run(user):
    rules = {"together": [{"parts": ["A", "B"]}], "apart": [{"parts": ["C", "D"]}, {"parts": ["A", "B"]}]}
    user.add(("shop.json", json.dumps(line_shop(rules=rules))))
    user.press("Say what is wanted")
    expect(user.page.locator(".rules li", has=user.page.locator(".fault"))).to_contain_text(re.compile("A and B"))
    user.press("Remove rule 3")
    user.sees("Ready:")


def test_a_run_with_no_design_says_why_and_marks_the_setting(user):
    user.open_settings(("shop.json", json.dumps(line_shop(rules={"apart": [{"parts": ["C", "D"]}]}))))
    user.control("Investment at most").fill("205")
    user.solve("Automatic")
    user.sees("No design can meet the limits and rules")
    expect(user.page.locator("section", has_text="cannot all hold").locator("li")).to_have_count(2)
    user.sees("the least budget that would do is 211")
    user.sees("The nearest design found")
    user.press("Change the settings")
    expect(user.control("Investment at most")).to_have_accessible_description(re.compile("205"))


def test_a_run_outlasts_a_reload_and_a_stop_keeps_its_designs(user, real_server):
    user.press("Larger plant")
    user.press("Say what is wanted")
    user.pick("Search for", "30 minutes")
    user.solve()
    user.page.reload()
    expect(user.page.locator("circle").first).to_be_visible()
    with user.without_report():
        user.press("Stop and keep the best so far")
        user.sees("stopped early")
        expect(user.page.get_by_text("Drawing the report")).to_have_count(0)
    job = job_of(real_server, user)
    assert job["state"] == "JOB_STATE_CANCELLED"
    assert json.loads(user.download("JSON"))["designs"] == job["solve_result"]["designs"] != []

    user.page.get_by_role("link", name="Earlier runs").click()
    row = user.page.locator("tr", has=user.page.locator(f'a[href$="{job["id"]}"]'))
    expect(row).to_contain_text("stopped")
    row.get_by_role("button", name="Delete").click()
    user.page.locator("dialog").get_by_role("button", name="Delete").click()
    expect(row).to_have_count(0)
    assert real_server.http("GET", f"/v1/jobs/{job['id']}").status == 404


def test_a_what_if_is_judged_kept_solved_again_and_compared(user, real_server):
    first, _ = solved(real_server, line_shop(), baseline=TODAY)
    user.page.goto(f"{real_server.url}/#/what-if/{first}/today")
    expect(figure(user, "Investment")).to_have_text("111")
    user.pick("Cell of A", "South")
    expect(figure(user, "Investment")).to_have_text("122")
    user.sees("gains 1 × Saw, 1 × Mill")
    user.pick("Cell of B", "South")
    user.sees("Cell South holds 4 parts")
    user.pick("Cell of B", "North")
    user.pick("Plan of A", "2")
    user.page.reload()
    expect(figure(user, "Investment")).to_have_text("111")
    expect(figure(user, "Time")).to_have_text("92")
    user.control("Pin the plan of A").uncheck()
    user.press("Solve again from here")
    user.sees("Compare the two")
    job = job_of(real_server, user)
    south = [{part["id"] for part in design["cells"][1]["parts"]} for design in job["solve_result"]["designs"]]
    assert south and all(parts >= {"A", "C"} and "B" not in parts for parts in south)
    expect(user.page.locator("tr", has_text="Time").locator("td.number").nth(1)).to_have_text("92")
    user.press("Compare part by part")
    expect(user.report.locator("#compare-body")).to_contain_text("1 part moves")


def test_with_transfers_a_moved_part_leaves_the_machines_where_they_stand(user, real_server):
    first, _ = solved(real_server, line_shop(allow_transfers=True), baseline=TODAY)
    user.page.goto(f"{real_server.url}/#/what-if/{first}/today")
    user.pick("Cell of A", "South")
    expect(figure(user, "Transfers")).to_have_text("10")
    expect(figure(user, "Investment")).to_have_text("111")
    user.press("Route of A")
    user.pick("Where A visits Saw", "South (has none yet)")
    expect(figure(user, "Transfers")).to_have_text("5")
    expect(figure(user, "Investment")).to_have_text("112")
    user.pick("Plan of A", "2")
    expect(figure(user, "Transfers")).to_have_text("0")
    user.press("Solve again from here")
    expect(user.page.locator("dialog")).to_contain_text("another plan than today's")
    user.page.locator("dialog").get_by_role("button", name="Solve").click()
    user.sees("Compare the two")
    user.sees("Pinned: A in South on plan 2")
    designs = job_of(real_server, user)["solve_result"]["designs"]
    assert designs
    assert all(("A", "2") in {(p["id"], p["plan"]) for p in design["cells"][1]["parts"]} for design in designs)


def test_an_earlier_run_can_be_changed_and_solved_again(user, real_server):
    solved(real_server, line_shop(name="To reuse"), baseline=TODAY, max_moved_parts=1)
    user.page.get_by_role("link", name="Earlier runs").click()
    user.press("Change and solve again: To reuse")
    user.sees("Ready: 2 cells, at most 1 part moved")


def test_a_typed_number_is_read_exactly_or_not_at_all(user):
    cases = {"1,700": 1700, " 1 700.5 ": 1700.5, ".5": 0.5, "2e3": 2000, "1.700": 1.7}
    refused = ["1,5", "0,500", "1.700,5", "12,34,567", "0x10", "1e999", "5 h", "Infinity"]
    read = """async texts => {
        const { numberText, parseNumber } = await import("/ui/scripts/base/fields.js");
        const kept = [0.1 + 0.2, 1234567.891, 1e21, 1e-7, 0].every(value => parseNumber(numberText(value)) === value);
        return [kept, texts.map(parseNumber).map(value => (Number.isNaN(value) ? "refused" : value))];
    }"""
    assert user.page.evaluate(read, [*cases, *refused]) == [True, [*cases.values(), *["refused"] * len(refused)]]


def test_a_new_plant_does_not_mix_with_the_example_and_another_tab_follows(user, real_server):
    user.press("Small shop")
    user.sees("Read 12 parts")
    user.page.get_by_role("link", name="Data").click()
    other = user.context.new_page()
    other.goto(real_server.url)
    expect(other.locator(".files li")).to_have_count(4)
    dropped = user.page.evaluate_handle("""() => {
        const dropped = new DataTransfer();
        dropped.items.add(new File(["Part,Machine\\nA,Saw\\nB,Mill\\n"], "mine.csv"));
        return dropped;
    }""")
    user.page.dispatch_event(".drop-zone", "drop", {"dataTransfer": dropped})
    user.press("Start a new plant")
    user.sees("Read 2 parts on 2 machine types")
    other.evaluate("dispatchEvent(new Event('focus'))")
    expect(other.locator(".files b")).to_have_text(["mine.csv"])
    other.close()
