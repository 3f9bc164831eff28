"""What the page says before any script runs."""

import html
import re

import pytest

from cellwright.report.page import render_report
from cellwright.v1 import check_pb2, design_pb2, service_pb2

from support import results
from support.examples import example, problem_message


def text_of(problem, result):
    body = render_report(problem, result).partition("<body>")[2].partition("<script")[0]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", body)).split())


def test_a_zero_weighted_gap_is_not_worded_as_a_complete_front():
    problem, result = results.solved("paper-2")
    text = text_of(problem, results.with_weighted_check(result))
    assert "for 5 ways of weighing the objectives" in text
    assert result.check.detail in text
    assert "complete" not in text


@pytest.mark.parametrize(
    ("status", "complete", "headline"),
    [
        (check_pb2.CHECK_STATUS_OPTIMAL, True, "The front is proven complete"),
        (check_pb2.CHECK_STATUS_OPTIMAL, None, "Each design checked is proven optimal"),
        (check_pb2.CHECK_STATUS_BEATEN, False, "The solver found designs that the search missed"),
        (check_pb2.CHECK_STATUS_UNDECIDED, None, "Not proven"),
        (check_pb2.CHECK_STATUS_FAILED, None, "The check failed"),
    ],
)
def test_the_summary_claims_what_the_check_proved_and_no_more(status, complete, headline):
    problem, result = results.solved("paper-2")
    mode = check_pb2.CHECK_MODE_FRONT
    result.check.CopyFrom(check_pb2.Check(status=status, mode=mode, front_complete=complete, detail="The detail."))
    text = text_of(problem, result)
    assert headline in text
    assert "The detail." in text
    assert ("proven complete" in text) == bool(complete)


def test_a_value_that_was_not_computed_is_not_shown_as_zero():
    problem, result = results.solved("paper-2")
    result.check.directions.add(status=check_pb2.CHECK_STATUS_UNDECIDED, front_value=0.25)
    assert "undecided – 0%, 0%, 0%, 0% 0.2500 – – –" in text_of(problem, result)


def test_none_found_is_not_called_infeasible():
    notice = design_pb2.Finding(code="NONE_FOUND", message="max_cost was broken most")
    result = service_pb2.SolveResponse(outcome=service_pb2.OUTCOME_NONE_FOUND, notices=[notice])
    text = text_of(problem_message("paper-2"), result)
    assert "No design was found" in text
    assert "One may still exist" in text
    assert text.index(notice.message) < text.index("The check and the search")


def test_a_proof_of_infeasibility_is_stated():
    text = text_of(problem_message("paper-2"), service_pb2.SolveResponse(outcome=service_pb2.OUTCOME_INFEASIBLE))
    assert "No design can meet the limits and rules" in text
    assert "may still exist" not in text


def test_a_problem_with_faults_shows_them():
    problem = problem_message("paper-2")
    problem.parts[0].plans[0].operations[0].machine = "nowhere"
    del problem.cells[:]
    fault = design_pb2.Finding(code="UNKNOWN_MACHINE", path="parts[0]", message="there is no machine 'nowhere'")
    assert fault.message in text_of(problem, service_pb2.ValidateResponse(findings=[fault]))


def test_the_faults_of_judged_designs_stand_in_the_summary():
    problem, result = results.judged()
    summary = text_of(problem, result).partition("The trade-offs")[0]
    assert "1 on the front, 1 repeated, 1 infeasible and 1 unreadable" in summary
    assert "Design 3: cell C1 holds 7 parts" in summary
    del result.verdicts[:2]
    result.ClearField("recommended")
    assert "None of the given designs is feasible" in text_of(problem, result)
    del result.verdicts[:]
    assert "No design was given" in text_of(problem, result)


def test_an_existing_shop_is_told_what_to_buy_and_what_is_left_over():
    problem, result = results.existing_shop()
    design = result.designs[result.recommended]
    buy, spare = (sum(getattr(line, field) for line in design.purchases) for field in ("buy", "spare"))
    text = text_of(problem, result)
    assert f"buying {buy} machines for {design.objectives.investment:,.0f}, and {spare} owned machines" in text
    assert f"−{-design.change.objectives.cost:,.0f}, better than today" in text


def test_every_rule_in_force_is_listed():
    problem = example("paper-2") | {"similarity": "SIMILARITY_MEASURE_LCS"}
    problem["rules"] = {"together": [{"parts": ["1", "2"]}], "apart": [{"parts": ["3", "4"]}], "max_cost": 9000}
    problem["cells"][0]["max_machines"] = 6
    problem["parts"][4]["allowed_cells"] = ["C2"]
    problem["machines"][0] |= {"owned": 2, "shared": True}
    problem["machines"][1]["allowed_cells"] = ["C1", "C3"]
    problem["cells"].append({"id": "Rest", "remainder": True, "min_load": 10, "max_load": 2000})
    problem["allow_transfers"], problem["rules"]["max_transfers"], problem["parts"][0]["transfer_weight"] = (
        True,
        50,
        0.25,
    )
    text = text_of(problem_message(problem), service_pb2.SolveResponse())
    for rule in (
        "C1: 1 to 3 parts and at most 6 machines.",
        "C2 and C3: 1 to 3 parts each.",
        "Cost at most 9,000.",
        "Parts 1 and 2 share a cell.",
        "No two of parts 3 and 4 share a cell.",
        "Part 5: only in C2.",
        "Owned machines 2 × 1.",
        "Shared stations 1:",
        "Machine 2: only in C1 or C3.",
        "Rest: 0 to 7 parts and a load of 10 to 2,000.",
        "Rest: the remainder",
        "Transfers at most 50.",
        "Transfer weights other than 1: 1 (0.25).",
        "longest common subsequence",
    ):
        assert rule in text


def test_the_nearest_design_is_named_with_what_it_breaks():
    problem, result = results.none_feasible()
    summary = text_of(problem, result).partition("The trade-offs")[0]
    assert "The nearest design found, which is not feasible" in summary
    assert "over the limit of 1,000" in summary


def test_a_conflict_takes_the_place_of_the_rule_broken_most():
    problem, result = results.in_conflict()
    summary = text_of(problem, result).partition("The trade-offs")[0]
    assert "These 2 rules cannot hold together investment may be at most 1,000; 2,000 would do" in summary
    assert result.notices[0].message not in summary
