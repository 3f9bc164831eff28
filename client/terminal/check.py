"""What the check proved."""

from cellwright.client.console import out, plain, print_prose
from cellwright.client.terminal.tables import objective_columns, print_table
from cellwright.report.answers import missing_to_show, values_of
from cellwright.report.text.numbers import format_weighted
from cellwright.report.text.wording import conflict_title, status_words, tolerance_words
from cellwright.v1.check_pb2 import Check, DirectionCheck


def print_check(check: Check, *, with_missing: bool = False) -> None:
    if with_missing and missing_to_show(check):
        out.print("\nPareto-optimal designs that were not given", style="bold")
        print_table(objective_columns(check.missing_designs))
    elif with_missing and check.missing_designs:
        out.print(f"\n{len(check.missing_designs):,} Pareto-optimal designs were not given; --check front lists them.")
    out.print()
    if directions := [direction for direction in check.directions if direction.HasField("bound")]:
        print_table(
            {
                "Weights": [" ".join(f"{weight:.2f}" for weight in values_of(d.weights).values()) for d in directions],
                "Front": [_value(direction, "front_value") for direction in directions],
                "Solver": [_value(direction, "exact_value") for direction in directions],
                "Bound": [_value(direction, "bound") for direction in directions],
                "Gap": [_value(direction, "gap") for direction in directions],
                "Status": [status_words(d.status) + ", loose bound" * d.loose for d in directions],
            },
            words=["Status"],
        )
        out.print()
    if check.HasField("coverage") and check.proofs:
        quality = f"hypervolume ratio {check.hypervolume_ratio:.4f}, IGD+ {check.igd_plus:.4f}"
        out.print(f"Against the true front: coverage {check.coverage:.1%}, {quality}.")
    print_prose(plain(check.detail), style="bold")
    # The detail has just announced the conflict.
    if check.conflict and not check.conflict_minimal:
        print_prose(f"{conflict_title(check)}:")
    for rule in check.conflict:
        print_prose(plain(f"  {rule.message} [{rule.path}]"))
    if tolerance := tolerance_words(check):
        print_prose(tolerance)


def _value(direction: DirectionCheck, name: str) -> str:
    return format_weighted(getattr(direction, name)) if direction.HasField(name) else ""
