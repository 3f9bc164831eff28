"""The rows of a routing that put no work on the plant's machines: subcontracted steps, subtotals, people and tools."""

import math
import re
from collections import Counter, defaultdict

from cellwright.model.findings import counted, listed, quoted
from cellwright.tables.doubts import answer, choose, ignore
from cellwright.tables.finding.body_rows import HAS_TOTAL, TOTAL
from cellwright.tables.meaning import evidence
from cellwright.tables.meaning.headers import words_of
from cellwright.tables.meaning.names import Names, folded
from cellwright.tables.meaning.numbers import possible_values, truth
from cellwright.tables.meaning.table import Table
from cellwright.tables.shapes.routings import Routings

# In words without accents. The first kind says it anywhere; the second may also name a machine: "External grinder".
_SUBCONTRACTED = re.compile(
    r"\bsub ?con|\bsubk\b|outsourc|\bosp\b|farm ?out|third party|3rd party|\bfremd|auswart|lohn(?:arbeit|fert|bearb|"
    r"hart)|sous trait|conto lavoro|terzist|terceir|kooperac|uitbeste|\bfason|\bpp02\b|外协|委外|外注|외주|"
    r"\b(?:outside|extern\w*) (?:process|servic|vendor|supplier|operation|work|bearbeitung|fertigung)"
)
_OUTSIDE = re.compile(
    r"\b(?:ext|extern[aeo]?|external|esterno|outside|out|os|sub|vendor|supplier|lieferant|proveedor)\b"
)
_OUTER_SURFACE = re.compile(
    r"grind|broach|thread|diam|\bod\b|cyl|turn|hon|lathe|mill|feed|assembl|\bassy|line|arc|wash|gear"
)
_NO_MACHINE = re.compile(r"(?i)[-–—_./ ]+|n\.? ?/?a\.?|none|no machine|keine?|ohne|aucune?|ningun[ao]|nessun[ao]")
_VENDOR = re.compile(r"(?:vendor|supplier|subcontractor|lifnr|lieferant|fournisseur|proveedor|fornitore)(?: \w+)?")
_KIND = re.compile(
    r"type|\bart\b|\btyp\b|tipo|kind|steus|control key|steuerschl|\bmake|\bwhere|location|source|categ|class"
)
_HELPERS = re.compile(
    r"labou?r|person|human|operator|worker|employee|crew|tool|fixture|personal|werkzeug|main d oeuvre"
)


def marks_outside_steps(table: Table, parts: list[str]) -> Table:
    """Find a column that says which steps are done outside, whatever its header."""
    for column in table.spare if "subcontracted" not in table else ():
        words = column.header.words
        is_kind = _KIND.search(words) and len(column.sample) < 30 and any(map(_says_outside, column.sample))
        if is_kind or (_SUBCONTRACTED.search(words) and column.sample and evidence.holds_flags(column)):
            return table.adopt(subcontracted=column)
        filled = evidence.grouped(parts, ("yes" if text.strip("0-") else "no" for text in column.texts))
        if _VENDOR.fullmatch(words) and any(len(set(own)) > 1 for own in filled.values()):
            # One that stands only in a part's first row may supply its material.
            if any("yes" in own[1:] for own in filled.values()):
                return table.adopt(subcontracted=column)
            answers = [choose("subcontracted", column.key, "Yes"), ignore(column.key, "No")]
            where = f"{table.name}, column {column.title}"
            table.reading.ask(where, "names a supplier for some steps", "Are those subcontracted?", answers)
    return table


def _says_outside(text: str) -> bool:
    words = words_of(text)
    return bool(_SUBCONTRACTED.search(words) or _OUTSIDE.fullmatch(words) or words in ("buy", "purchased"))


def marked_outside(table: Table) -> list[bool]:
    """Tell for each row whether a flag, a supplier or, where it names no machine, its description sends it out."""
    marks = table.texts("subcontracted")
    is_kind = any(map(_says_outside, set(marks)))
    sent = {m for m in set(marks) if (_says_outside(m) if is_kind else m.strip("0-") and truth(m) is not False)}
    rows = zip(marks, table.texts("machine"), table.texts("operation"), strict=True)
    return [
        mark in sent or (not machine and bool(_SUBCONTRACTED.search(words_of(name)))) for mark, machine, name in rows
    ]


def without_outside_steps(routings: Routings, machines: Names | None) -> Routings:
    table = routings.operations
    options, names = table.reading.options, table.texts("machine")
    kept = set(map(folded, options.in_house))
    outside = {name for name in dict.fromkeys(names) if folded(name) not in kept and _is_outside(name, table, machines)}
    marks = marked_outside(table)
    rows = [i for i, name in enumerate(names) if name in outside or (marks[i] and folded(name) not in kept)]
    if not rows:
        return routings
    counts = Counter(names[index] for index in rows)
    shown = listed([f"{count} on {quoted(name) if name else 'no machine'}" for name, count in counts.most_common()], 5)
    cause = f"left out {counted(len(rows), 'step')} as subcontracted or done on no machine, with their time and cost"
    cause += f": {shown}"
    answers = [answer(name, in_house=[name]) for name in counts if re.search(r"\w", name)]
    table.reading.assume(table.name, cause, "Is one of these a machine of the plant?", *answers)
    left = routings.take(sorted(set(range(len(names))) - set(rows)))
    if lost := sorted(set(routings.parts) - set(left.parts)):
        message = f"left out {counted(len(lost), 'part')} with no other step: {listed(list(map(quoted, lost)), 5)}"
        table.reading.note(table.name, message)
    return left


def _is_outside(name: str, table: Table, machines: Names | None) -> bool:
    words = words_of(name)
    if folded(name) in map(folded, table.reading.options.subcontracted) or _SUBCONTRACTED.search(words):
        return True
    is_listed = machines is not None and machines.knows(name)
    if _NO_MACHINE.fullmatch(name):
        return not is_listed
    if not _OUTSIDE.search(words) or _OUTER_SURFACE.search(words):
        return False
    if _OUTSIDE.fullmatch(words) and len(words) > 3:
        return True
    if not is_listed:
        answers = answer("Yes", subcontracted=[name]), answer("No, it is a machine", in_house=[name])
        index = table.texts("machine").index(name)
        table.ask("machine", index, f"{quoted(name)} may stand for work done outside", "Does it?", *answers)
    return False


def subtotal_rows(table: Table, parts: list[str]) -> set[int]:
    """Return the rows that sum up a part: by their label, or as the time of all the rows above them in the part."""
    machines, steps, names = table.texts("machine"), table.texts("step"), table.texts("operation")
    labels = {text for text in {*machines, *steps, *parts} if HAS_TOTAL.search(text)} | set(
        filter(TOTAL.fullmatch, set(names))
    )
    kept = set(map(folded, table.reading.options.in_house))
    sums = _sum_rows(table, parts)
    uses = Counter(machines)
    summing = Counter(machines[index] for index in sums)
    summing_several = Counter(machines[index] for index, count in sums.items() if count > 1)
    rows = set()
    for index in range(len(table)) if labels else sums:
        machine, part = machines[index], parts[index]
        is_only_label = bool(TOTAL.fullmatch(_without(machine, part))) and bool(re.search(r"\w", machine))
        has_no_step = "step" in table and not re.search(r"\d", steps[index])
        is_labelled = machine in labels or steps[index] in labels or names[index] in labels
        is_labelled |= part in labels and has_no_step
        if is_labelled and (is_only_label or has_no_step or index in sums or not machine):
            rows.add(index)
        elif index in sums and summing[machine] == uses[machine]:
            # The label is in words that are not known here.
            has_part = len(part) > 1 and part != machine and _without(machine, part) != machine
            if has_no_step or (sums[index] > 1 and has_part):
                rows.add(index)
            elif summing_several[machine] > 1 and "step" not in table and folded(machine) not in kept:
                answers = answer("Yes", subcontracted=[machine]), answer("No, it is a machine", in_house=[machine])
                if folded(machine) not in map(folded, table.reading.options.subcontracted):
                    cause = f"the time on {quoted(machine)} is always the sum of those above it"
                    table.ask("machine", index, cause, "Is it a subtotal, to be left out?", *answers)
    rows = {index for index in rows if folded(machines[index]) not in kept}
    if rows:
        numbers = listed([str(table.row_numbers[index]) for index in sorted(rows)])
        table.reading.note(table.name, f"left out as subtotals: row {numbers}")
    return rows


def _without(label: str, part: str) -> str:
    if not part or part not in label:
        return label
    return re.sub(
        rf"(?i)(?:\b(?:for|of|für|de|per) )?(?:\b(?:part|item|teil) )?(?<!\w){re.escape(part)}(?!\w)", "", label
    )


def _sum_rows(table: Table, parts: list[str]) -> dict[int, int]:
    """Return each row that ends a run of a part's rows with the sum of their times, and how many it sums."""
    if "time" not in table:
        return {}
    times, plans = table.columns["time"].values, table.texts("plan")
    sums, start = {}, 0
    for index in range(len(table)):
        is_last = (
            index + 1 == len(table) or parts[index + 1] != parts[index] or plans[index + 1] not in ("", plans[start])
        )
        if is_last:
            own = (
                [next(iter(possible_values(time).values()), 0.0) for time in times[start : index + 1]]
                if index > start
                else []
            )
            if own and own[-1] and math.isclose(sum(own[:-1]), own[-1], rel_tol=1e-3):
                sums[index] = sum(map(bool, own[:-1]))
            start = index + 1
    return sums


def helper_rows(table: Table, parts: list[str]) -> set[int]:
    """Return the rows of the people and tools that a step needs beside its machine."""
    for column in table.spare:
        if "step" in table and _KIND.search(column.header.words) and len(column.sample) < 10:
            kinds = {
                text for text in column.sample if _HELPERS.search(words_of(text)) and "machine" not in text.lower()
            }
            steps = defaultdict(list)
            for index, key in enumerate(
                zip(parts, table.texts("plan"), table.texts("step"), strict=True) if kinds else ()
            ):
                steps[key].append(index)
            mixed = [own for own in steps.values() if any(column.texts[index] not in kinds for index in own)]
            if rows := {index for own in mixed for index in own if column.texts[index] in kinds}:
                message = (
                    f"left out {counted(len(rows), 'row')} of people or tools that a step needs beside its machine"
                )
                table.reading.note(f"{table.name}, column {column.title}", message)
                return rows
    return set()
