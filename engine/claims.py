"""Holds the values that a design claims against the recomputed ones."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal

from cellwright.model.findings import Code, Finding, listed
from cellwright.model.front import TOLERANCE
from cellwright.model.objectives import NAMES
from cellwright.v1.design_pb2 import Design, MachineUse


def rounds_to(actual: float, claimed: float) -> bool:
    """Say whether a printed table could show `actual` as `claimed`: to its last decimal, or as a whole number."""
    if not math.isfinite(claimed):
        return False
    last_place = min(0, int(Decimal(repr(claimed)).normalize().as_tuple().exponent))
    return abs(actual - claimed) <= 0.5 * 10.0**last_place + TOLERANCE * abs(actual)


def false_claims(claimed: Design, actual: Design, path: str, with_machines: bool = True) -> Iterator[Finding]:
    for name in NAMES:
        if claimed.objectives.HasField(name):
            values = getattr(claimed.objectives, name), getattr(actual.objectives, name)
            yield from _compare(*values, f"{path}.objectives.{name}", name)
    cells = {cell.id: cell for cell in actual.cells}
    for index, cell in enumerate(claimed.cells if with_machines else ()):
        where = f"{path}.cells[{index}].machines"
        yield from _machine_claims(cell.machines, cells[cell.id].machines, where, f"cell {cell.id}")
    yield from _machine_claims(claimed.shared_machines, actual.shared_machines, f"{path}.shared_machines", "the plant")
    buy = {purchase.id: purchase.buy for purchase in actual.purchases} if claimed.purchases else {}
    for index, purchase in enumerate(claimed.purchases):
        what = f"the number of machine {purchase.id} to buy"
        yield from _compare(purchase.buy, buy.get(purchase.id, 0), f"{path}.purchases[{index}].buy", what)


def _machine_claims(
    claimed: Sequence[MachineUse], actual: Sequence[MachineUse], path: str, place: str
) -> Iterator[Finding]:
    if not claimed:
        return
    uses = {use.id: use for use in actual}
    for index, use in enumerate(claimed):
        for name in ("count", "load", "utilization"):
            if use.HasField(name):
                values = getattr(use, name), getattr(uses.get(use.id, MachineUse()), name)
                yield from _compare(*values, f"{path}[{index}].{name}", f"the {name} of machine {use.id} in {place}")
    if omitted := sorted(uses.keys() - {use.id for use in claimed}):
        yield Finding(Code.FALSE_CLAIM, path, f"{place} also needs {listed(omitted)}, which the design does not list")


def _compare(claimed: float, actual: float, path: str, what: str) -> Iterator[Finding]:
    if claimed != actual and not rounds_to(actual, claimed):
        yield Finding(Code.FALSE_CLAIM, path, f"{what} is claimed as {claimed:.12g}, but is {actual:.12g}")
