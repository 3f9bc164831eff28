"""Routings over several sheets, and sheets that are something else."""

import pytest

HEAD = ["Part", "Op", "Machine", "Time (min)"]
A, B = [["A", 10, "Saw", 2], ["A", 20, "Mill", 3]], [["B", 10, "Mill", 4]]
SHOP = "A: Saw 2 > Mill 3; B: Mill 4"
ROUTINGS = [HEAD, *A, *B]


@pytest.mark.parametrize(
    "sheets",
    [
        {"Routings": [HEAD, *A], "New parts": [HEAD, *B]},
        {"Shafts": [HEAD, *A], "Plates": [["Work center", "Item", "Run time (s)", "Step"], ["Mill", "B", 240, 10]]},
        {"A": [HEAD[1:], *(row[1:] for row in A)], "B": [HEAD[1:], B[0][1:]]},
        {"Routings": ROUTINGS, "Routings (old)": [HEAD, ["A", 10, "Planer", 9]]},
        {
            "One": [["Part", "Saw (min)", "Mill (min)"], ["A", 2, 3]],
            "Two": [["Part", "Saw (min)", "Mill (min)"], ["B", "", 4]],
        },
        {
            "operation": [
                ["Name", "Item", "Priority", "Duration (min)"],
                ["a2", "A", 2, 3],
                ["a1", "A", 1, 2],
                ["b", "B", 1, 4],
            ],
            "operation resource": [["Operation", "Resource"], ["a1", "Saw"], ["a2", "Mill"], ["b", "Mill"]],
        },
        {
            "Times": [["Part", "Op", "Time (min)"], ["A", 10, 2], ["A", 20, 3], ["B", 10, 4]],
            "Routings": [["Part", "Op", "Machine"], ["B", 10, "Mill"], ["A", 10, "Saw"], ["A", 20, "Mill"]],
        },
        {
            "MAPL": [["MATNR", "PLNNR"], ["A", 51], ["B", 52]],
            "PLPO": [
                ["PLNNR", "VORNR", "ARBPL", "VGW02"],
                [51, 10, "Saw", 2],
                [51, 20, "Mill", 3],
                [52, 10, "Mill", 4],
            ],
        },
        {
            "Items": [["Item No.", "Routing No."], ["A", "R1"], ["B", "R2"]],
            "Lines": [["Routing No.", *HEAD[1:]], ["R1", 10, "Saw", 2], ["R1", 20, "Mill", 3], ["R2", 10, "Mill", 4]],
        },
        {
            "Steps": [
                ["Part", "Op", "Op code", "Time (min)"],
                ["A", 10, "CUT", 2],
                ["A", 20, "MIL", 3],
                ["B", 10, "MIL", 4],
            ],
            "Codes": [["Op code", "Work center"], ["CUT", "Saw"], ["MIL", "Mill"]],
        },
        {"Routings": ROUTINGS, "Stock": [["Part", "Qty"], ["A", 7], ["B", 40]]},
        {"Routings": ROUTINGS, "Lagerbestand": [["Teil", "Menge"], ["A", 7], ["B", 40]]},
        {"Routings": ROUTINGS, "Sheet2": [["Part", "Warehouse", "Quantity"], ["A", "W1", 7], ["B", "W1", 40]]},
    ],
)
def test_the_sheets_make_one_shop(read, sheets):
    assert read(sheets).plant == SHOP


def test_sheets_about_the_same_parts_are_asked_about(asked):
    outcomes = asked({"Sawing": [HEAD, A[0]], "Milling": [HEAD, A[1], *B]})
    assert [found.plant for found in outcomes.values()] == ["A: Saw 2", "A: Mill 3; B: Mill 4", SHOP]


def test_two_resources_of_one_operation_are_asked_about(asked):
    outcomes = asked(
        {
            "operation": [["Name", "Item", "Duration (min)"], ["cut", "A", 2], ["mill", "A", 3]],
            "loads": [["Operation", "Resource"], ["cut", "Saw"], ["mill", "M1"], ["mill", "M2"]],
        }
    )
    assert outcomes["--tied-steps alternatives"].plant == "A: Saw 2 > M1 3 | Saw 2 > M2 3"


def test_a_fault_names_its_sheet(refused):
    assert "row 2 of New, column 'Time (min)'" in refused(
        {"Routings": [HEAD, *A], "New": [HEAD, ["B", 10, "Mill", "?"]]}
    )


def test_a_bare_quantity_is_the_demand_only_if_its_sheet_says_so(read, asked):
    quantities = [["Part", "Qty"], ["A", 7], ["B", 40]]
    assert read({"Routings": ROUTINGS, "Open orders": quantities}).demands == {"A": 7, "B": 40}
    outcomes = asked({"Routings": ROUTINGS, "Kanban": quantities})
    assert [found.demands for found in outcomes.values()] == [{"A": 7, "B": 40}, {"A": 1, "B": 1}]


def test_further_files_find_their_roles(read, write):
    files = (write("b.csv", "Part,Op,Machine,Time (min)\nB,10,Mill,4"), write("c.csv", "Item,Annual demand\nA,5\nB,6"))
    assert read({"Routings": [HEAD, *A]}, tables=files).plant == "A x5: Saw 2 > Mill 3; B x6: Mill 4"


def test_a_role_must_name_a_table(refused):
    assert "did you mean 'Routings'" in refused({"Routings": ROUTINGS}, roles={"Routing": "demand"})
