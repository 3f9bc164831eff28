"""What every shape of routing table comes down to: one row for each operation, in route order."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from cellwright.model.findings import Code, counted, listed, quoted
from cellwright.tables.meaning.names import spellings
from cellwright.tables.meaning.table import Table

# The id of a part's only plan where it has none, and of an unnamed plan beside named ones.
ONLY_PLAN, BASE_PLAN = "1", "base"


@dataclass(frozen=True)
class Routings:
    # The table as it was written, and the part that each of its rows is about.
    source: Table
    source_parts: list[str]
    # One row for each operation. Those of a plan are in route order.
    operations: Table
    parts: list[str]
    plans: list[str]
    # A number for each step. Operations of one plan with the same number are alternatives: one of them is done.
    steps: list[int]

    def take(self, indices: Sequence[int]) -> "Routings":
        """Return the routings of these operations, which may repeat."""
        parts, plans = [self.parts[i] for i in indices], [self.plans[i] for i in indices]
        operations, steps = self.operations.take(indices), [self.steps[i] for i in indices]
        return replace(self, operations=operations, parts=parts, plans=plans, steps=steps)


def filled_parts(table: Table) -> list[str]:
    """Return each row's part. A blank means the part above, unless the table otherwise repeats its parts."""
    written = table.ids("part")
    named = [key for key in zip(written, table.texts("plan"), table.texts("routing"), strict=True) if key[0]]
    repeats_parts = len(named) - len(set(named)) > len(written) - len(named)
    has_demand = list(map(bool, table.texts("demand"))) if "demand" in table else [True] * len(table)
    is_used = _used_rows(table)
    parts, filled = list(written), 0
    for index, part in enumerate(written):
        if part:
            continue
        above = parts[index - 1] if index else ""
        is_enclosed = written[index + 1 : index + 2] == [above]
        if above and (not repeats_parts or is_enclosed or not has_demand[index] or not is_used[index]):
            parts[index] = above
            filled += 1
        elif is_used[index]:
            table.fault("part", index, "the part is blank, and cannot be told from the rows around", Code.MISSING_VALUE)
    if filled:
        table.reading.note(table.name, f"a blank part is read as the one above ({counted(filled, 'row')})")
    return _joined_spellings(table, parts)


def _joined_spellings(table: Table, parts: list[str]) -> list[str]:
    """Take p1 and P1 for one part if their steps fit together into its routes, and for two if they collide."""
    alike = [group for group in spellings(parts) if len(group) > 1]
    if not alike:
        return parts
    steps = defaultdict(set)
    for part, plan, step in zip(parts, table.texts("plan"), table.texts("step"), strict=True):
        steps[part].add((plan, step))
    usual: dict[str, str] = {}
    for group in alike:
        are_one = sum(len(steps[name]) for name in group) == len(set().union(*(steps[name] for name in group)))
        usual |= dict.fromkeys(group, group[0]) if are_one else {}
        reading = "one part" if are_one else "different parts"
        if group in alike[:5]:
            table.reading.note(table.name, f"{listed(list(map(quoted, group)))} are read as {reading}")
    return [usual.get(part, part) for part in parts]


def _used_rows(table: Table) -> list[bool]:
    columns = [column.values for column in table.columns.values()]
    return [row.count("") < len(row) for row in zip(*columns, strict=True)] if "" in table.texts("part") else []


def plan_ids(labels: list[tuple[str, str]], parts: list[str]) -> list[str]:
    """Name each row's plan from its routing and its plan, using the routing only where it tells plans apart."""
    by_part = defaultdict(set)
    for part, label in zip(parts, labels, strict=True):
        by_part[part].add(label)
    ids = {}
    for part, known in by_part.items():
        several = len({routing for routing, _ in known}) > 1
        for routing, plan in known:
            name = "/".join(filter(None, [routing if several else "", plan]))
            ids[part, (routing, plan)] = name or (ONLY_PLAN if len(known) == 1 else BASE_PLAN)
    return [ids[key] for key in zip(parts, labels, strict=True)]


def plans_by_row(table: Table, parts: list[str]) -> list[str]:
    """Name the plans of a table that has a row for each: as written, or 1, 2, 3 within a part."""
    if "plan" in table:
        plans = plan_ids(list(zip(table.ids("routing"), table.ids("plan"), strict=True)), parts)
        first: dict[tuple[str, str], int] = {}
        for index, key in enumerate(zip(parts, plans, strict=True)):
            if first.setdefault(key, index) != index:
                message = f"plan {quoted(key[1])} of part {quoted(key[0])} is already in row "
                table.fault("plan", index, f"{message}{table.row_numbers[first[key]]}", Code.DUPLICATE_ID)
        return plans
    seen: Counter[str] = Counter()
    plans = []
    for part in parts:
        seen[part] += 1
        plans.append(str(seen[part]))
    return plans


def expanded(table: Table, parts: list[str], rows: list[int], operations: Table) -> Routings:
    """Finish a table with a row for each plan. `rows` has the row that each operation came from."""
    plans = plans_by_row(table, parts)
    owners = [parts[row] for row in rows]
    return Routings(table, parts, operations, owners, [plans[row] for row in rows], list(range(len(rows))))


def is_numbered(ids: list[str]) -> bool:
    return all(name == BASE_PLAN or re.search(r"\d|^.$", name) for name in ids)
