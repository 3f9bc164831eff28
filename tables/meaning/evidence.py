"""What a column's values, and the words of a header that names no field, say about it."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from cellwright.tables.meaning.numbers import possible_values, truth
from cellwright.tables.meaning.table import Column
from cellwright.tables.meaning.timestamps import is_moment

STEP_LABEL = re.compile(r"(?:op|step|avo)?[ .-]*\d[\d.,]* ?[a-z]?", re.IGNORECASE)

_WORKERS = (
    r"operat(?:or|eur|ore)|operador|operario|worker|employee|\bemp\b|staff|person|\buser|labou?r|technician|machinist|"
    r"mitarbeiter|werker|bediener|ouvrier|empleado|trabajador|medewerker|pracowni|badge|crew|manning|headcount|people|"
    r"\bmen\b|team|\bby$|planner|role"
)
_DESCRIPTIVE = (
    rf"{_WORKERS}|desc|\bnotes?\b|remark|comment|\btext|instruction|bemerk|bezeich|beschreib|kommentar|libelle|observa|"
    r"\bopis|popis|omschrijving|tool|fixture|program|customer|kunde|client|werkstoff|colou?r|family|class|categ|plant|"
    r"\bsite|werks?\b|company|status|\bcell|shift|\buom|\bunit$|skill|\bnext|\bprev|predec|succ|vendor|supplier"
)
# Headers of columns that exports have besides, and that say nothing of routes, times or demand.
_UNRELATED = re.compile(
    rf"{_DESCRIPTIVE}|drawing|zeichnung|material|weight|gewicht|poids|peso|\bkg\b|length|width|height|diam|thick|"
    r"\bmm\b|"
    r"\bcm\d?\b|\bm[23]\b|\bsize|price|money|cost|value|percent|scrap|yield|effic|\boee|util|date|datum|year|\bid$|"
    r"\bno$|\bnr$|\bnum$|number|code|index|\brow|\brev|priority|stock|speed|\bfeed|temperat|power|energy|\bkwh?\b|wait|"
    r"move|queue|lead|transport|warte|liege|tear|down|durchlauf|overlap|vgw|\bwip\b|distance|unnamed|\bdue|release|"
    r"deadline|arrival|extra|\bqty|quantity"
)
_MACHINE_WORDS = re.compile(
    r"(?i)mach|masch|m[aá]quin|\bm/?c?[ _-]?\d|\bwc|cnc|saw|lathe|mill|drill|grind|press|weld|turn|laser|oven|furnace|"
    r"paint|wash|line|station|bench|robot|cent(?:er|re)|inspect|check|pack|assembl|cut|edm|hone|broach|brake|punch|"
    r"debur"
)
_PERSON = re.compile(
    r"(?i:(?:id|emp|employee|user|worker|operator|op|badge|staff)[ _-]?\d+)|[A-Z]\. ?[A-Z][a-z]+|[A-Z][a-z]+ [A-Z]\.|"
    r"[A-Z][a-z]+, [A-Z][a-z]+|[a-z]+\.[a-z]+(?:@.*)?|(?i:alice|ann[ae]?|ben|bob|carl(?:os)?|carol|chris|dan|dave|"
    r"david|ellen|emma|eve|frank|hans|james|jan|jane|jim|joe|john|jos[eé]|juan|kim|klaus|lisa|maria|mark|mary|max|"
    r"michael|mike|paul|peter?|pierre|sam|sarah?|sean|steve|sue|thomas|tom|wei)(?: [A-Z][a-z]+)?"
)
_RAW_MATERIAL = re.compile(
    r"(?i)(?:mild |stainless |tool |cast |carbon )?(?:steel|stahl|iron|alumin\w+|alu|brass|bronze|copper|titanium|"
    r"stainless|plastic|nylon|pom|abs|messing|acier|acero|s[23]\d5|c45|42crmo4)\b.*"
)


def mostly(column: Column, test: Callable[[str], object]) -> bool:
    texts = column.sample[:: len(column.sample) // 200 + 1]
    return 2 * sum(bool(test(text)) for text in texts) >= len(texts)


def holds_amounts(column: Column) -> bool:
    return mostly(column, lambda text: re.match(r"\W{0,2}\d", text)) and not holds_dates(column)


def holds_numbers(column: Column) -> bool:
    return bool(column.sample) and all(possible_values(text) or text == "-" for text in column.sample)


def holds_dates(column: Column) -> bool:
    return bool(column.sample) and mostly(
        column, lambda text: re.search(r"\d[-/. ]\w+[-/. ]\d", text) and is_moment(text)
    )


def holds_flags(column: Column) -> bool:
    return all(truth(text) is not None for text in column.sample)


def holds_names(column: Column) -> bool:
    is_worded = mostly(column, lambda text: re.search(r"[^\W\d]", text) and not possible_values(text))
    return bool(column.sample) and is_worded and not holds_dates(column) and not holds_flags(column)


def holds_machines(column: Column) -> bool:
    return bool(column.sample) and mostly(column, _MACHINE_WORDS.search)


def holds_people(column: Column) -> bool:
    is_named = bool(column.sample) and mostly(column, _PERSON.fullmatch) and not holds_machines(column)
    return is_named or bool(re.search(_WORKERS, column.header.words))


def holds_raw_materials(column: Column) -> bool:
    return bool(column.sample) and mostly(column, _RAW_MATERIAL.fullmatch)


def is_descriptive(column: Column) -> bool:
    return bool(re.search(_DESCRIPTIVE, column.header.words))


def is_unrelated(column: Column) -> bool:
    return not column.label or not column.is_filled or bool(_UNRELATED.search(column.header.words))


def filled_down(texts: Sequence[str]) -> list[str]:
    above = ""
    return [(above := text or above) for text in texts]


def grouped(keys: Iterable[str], values: Iterable[str]) -> dict[str, list[str]]:
    groups = defaultdict(list)
    for key, value in zip(keys, values, strict=True):
        if key and value:
            groups[key].append(value)
    return groups


def varies_within(keys: Iterable[str], column: Column) -> bool:
    return any(len(set(values)) > 1 for values in grouped(keys, column.texts).values())


def counts_up(steps: Sequence[float]) -> bool:
    """Tell 1, 2, 3 and 10, 20, 30."""
    return bool(steps) and any(list(steps) == list(range(by, by * len(steps) + 1, by)) for by in (1, 5, 10, 100))


def numbers_steps(keys: Iterable[str], column: Column) -> bool:
    """Tell whether a column counts up within nearly every part, as step numbers do."""
    if not column.sample or not all(re.fullmatch(r"\d{1,6}", text) for text in column.sample):
        return False
    routes = [list(map(int, values)) for values in grouped(keys, column.texts).values()]
    longer = [route for route in routes if len(set(route)) > 1]
    regular = sum(counts_up(sorted(set(r))) and (len(set(r)) == len(r) or r == sorted(r)) for r in routes)
    return bool(longer) and 5 * regular >= 4 * len(routes)
