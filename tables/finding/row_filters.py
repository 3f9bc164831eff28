"""Leaves out the rows that the caller's conditions, a deletion flag, a status or a date rule out."""

import operator
import re
import time
from collections.abc import Callable
from dataclasses import replace

from cellwright.model.findings import Code, counted, listed, quoted
from cellwright.tables.doubts import answer, ignore
from cellwright.tables.meaning.columns import column_named
from cellwright.tables.meaning.evidence import filled_down, grouped, holds_flags
from cellwright.tables.meaning.headers import words_of
from cellwright.tables.meaning.names import natural_order, without_zeros
from cellwright.tables.meaning.numbers import possible_values, truth
from cellwright.tables.meaning.table import Column, Table
from cellwright.tables.meaning.timestamps import DAY, day_of
from cellwright.tables.reading import Reading, question, refusal

CONDITION = re.compile(r"\s*([^=<>!]*[^=<>!\s])\s*(!=|<=|>=|==?|<|>)\s*(.*?)\s*", re.DOTALL)

_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_REMOVED = (
    r"delet|\bdel\b|loekz|lvorm|losch|loesch|remov|cancel|void|storn|stokz|revers[ea]|supprim|annul|anulad|elimina|"
    r"borrad|verwijder|usunie|删除"
)
_RETIRED = (
    rf"{_REMOVED}|obsol|\bobs\b|inac?k?ti[vf]|archiv|supersed|replaced|expired|retired|discontin|disabled|withdrawn|"
    r"invalid|ungultig|veraltet|\bold\b|not (?:active|used|in use|valid)|do not use|perime|\bbaja\b|vervallen"
)
_IN_USE = (
    r"a[ck]ti[vf]|attiv|ativ|\bvalid|gultig|enabled|current|released|approved|certified|in use|freig|\blive|vigente"
)
_ACTIVE_FLAG = re.compile(rf"(?:is |\w+ )?(?:{_IN_USE})\w*(?: flag)?|use|used|include")
_STATUS = re.compile(r"status|\bstate\b|\bstatu\b|statut|estado|\bstato\b|\betat\b|\bstav\b|zustand|life ?cycle|状态")
_REMARK = re.compile(r"\bnotes?\b|remark|comment|bemerk|kommentar|desc|\btext")
_LAST_DAY = re.compile(r"valid(?:ity)? (?:to|until|till|end)|effective? (?:to|until|end|thru)|eff end|disable date|"
                       r"expir|obsolete date|ending date|gultig bis|datub|valable jusqu|fin de validite")  # fmt: skip
_FIRST_DAY = re.compile(r"valid(?:ity)? (?:from|start)|effective? (?:from|start|date)|effectivity|gultig ab|datuv")
_PLANT = re.compile(r"(?:plant|site|factory|werks?|usine|planta|stabilimento)(?: id| code| no)?")
# What a table may write only on the first of a part's rows.
_WRITTEN_ONCE = ("part", "routing", "plan", "demand", "base_quantity", "lot_size", "parent")


def filtered(table: Table) -> Table:
    """Return the table without the rows that do not count, and note how many those were."""
    if table.kind in ("cells", "rules", "designs"):
        return table
    dropped: set[int] = set()
    settled: set[int] = set()
    for text in table.reading.options.where:
        header, sign, wanted = CONDITION.fullmatch(text).groups()  # type: ignore[union-attr]
        if column := _condition_column(table, header):
            table.reading.found_conditions.add(text)
            settled.add(column.place)
            if (sign, wanted) == ("=", "latest") and wanted not in column.texts:
                dropped |= _earlier_rows(table, column)
                continue
            meets = _condition(text, sign, wanted, table.reading)
            dropped |= _rows_with(table, column, {own for own in set(column.texts) if not meets(own)}, f"not {text}")
    for column in table.spare:
        if column.place not in settled and column.is_filled and table.kind != "machines":
            dropped |= _rows_out_of_use(table, column, dropped)
    if len(dropped) == len(table) > 0:
        raise refusal(table.name, "has no row left that is in use and meets the conditions", Code.MISSING_VALUE)
    table = replace(table, spare=[column for column in table.spare if column.place not in settled])
    return without_rows(table, dropped) if dropped else table


def report_unused_conditions(reading: Reading) -> None:
    for text in reading.options.where:
        if text not in reading.found_conditions:
            reading.fault("--where", f"no table has the column that {quoted(text)} names", Code.INVALID_OPTION)


def _earlier_rows(table: Table, column: Column) -> set[int]:
    """Return the rows of all but each part's highest value: revision AA comes after Z, and 10 after 9."""
    parts, texts = filled_down(table.texts("part")), _spread(table, column)
    latest = {
        part: max(set(own), key=lambda text: (_day(text) or 0, text.isalpha() and len(text), natural_order(text)))
        for part, own in grouped(parts, texts).items()
    }
    rows = {index for index, text in enumerate(texts) if text != latest.get(parts[index], text)}
    return _noted(table, column, rows, "earlier than their part's latest")


def _condition_column(table: Table, header: str) -> Column | None:
    column = column_named(header, [*table.columns.values(), *table.spare]) or table.columns.get(header.lower())
    # A condition on routings must not take their machines out of the list of machines.
    is_key = table.kind == "machines" and column is table.columns.get("machine")
    return None if is_key else column


def _condition(text: str, sign: str, wanted: str, reading: Reading) -> Callable[[str], bool]:
    if sign not in _COMPARISONS:
        values = {without_zeros(value) for value in (wanted, *re.split(r"[,|]", wanted))}
        return lambda own: (without_zeros(own) in values) == (sign != "!=")
    order = reading.options.date_order or "dmy"

    def size(value: str) -> float | None:
        return _day(value, order) or next(iter(possible_values(value).values()), None)

    if (limit := size(wanted)) is None:
        raise refusal("--where", f"in {quoted(text)}, {sign} needs a number or a date", Code.INVALID_OPTION)
    return lambda own: (value := size(own)) is not None and _COMPARISONS[sign](value, limit)


def _day(text: str, order: str = "dmy") -> float | None:
    date = re.sub(r"[ T]\d\d?:.*", "", text)
    return day_of(date, order) or day_of(date, "mdy")


def _rows_out_of_use(table: Table, column: Column, dropped: set[int]) -> set[int]:
    """History and orders stay true when their part is retired, so there only what was taken back is left out."""
    words, is_master = column.header.words, table.kind in ("routings", "bom")
    gone = re.compile(_RETIRED if is_master else _REMOVED)
    is_flag = len(column.sample) < 6 and holds_flags(column)
    # A chart's machines may have any name.
    if table.kind == "routings" and not table.columns.keys() & {"machine", "route"} and not _STATUS.search(words):
        return set()
    if is_master and _LAST_DAY.search(words):
        ends = {text: _day(text) for text in set(column.texts)}
        return _rows_with(
            table, column, {t for t, day in ends.items() if day and 0 < day < time.time() - DAY}, "expired"
        )
    if is_master and _FIRST_DAY.search(words):
        return _replaced_rows(table, column, dropped)
    if gone.search(words) and (is_flag or len(column.sample) == 1 or all(map(_day, column.sample))):
        return _rows_with(table, column, {t for t in set(column.texts) if t and truth(t) is not False}, "flagged")
    if is_master and is_flag and _ACTIVE_FLAG.fullmatch(words):
        # Where no row says no, a blank does.
        noes = {text for text in column.sample if not truth(text)} or {""}
        return _rows_with(table, column, noes, "not in use")
    if _STATUS.search(words):
        return _rows_by_status(table, column, gone, dropped)
    if is_master and _REMARK.search(words):
        remarks = {text for text in set(column.texts) if re.match(r"(?i)\W*(?:obsolete|deleted|do not use)\b", text)}
        return _rows_with(table, column, remarks, "marked " + listed(sorted(map(quoted, remarks)), 3))
    if is_master and (_PLANT.fullmatch(words) or (is_flag and re.search("block|lock|hold|sperr", words))):
        _offer_values(table, column, sorted(set(_spread(table, column))), must_ask=is_flag)
    return set()


def _rows_by_status(table: Table, column: Column, gone: re.Pattern[str], dropped: set[int]) -> set[int]:
    texts = _spread(table, column)
    statuses = {text for index, text in enumerate(texts) if index not in dropped}
    retired = {text for text in statuses if gone.search(words_of(text))}
    others = sorted(statuses - retired)
    if table.kind in ("routings", "bom") and not all(re.match(_IN_USE, words_of(text)) for text in others if text):
        _offer_values(table, column, others, must_ask=True)
    return _rows_with(table, column, retired, listed(sorted(map(quoted, retired))))


def _offer_values(table: Table, column: Column, values: list[str], must_ask: bool) -> None:
    if 1 < len(values) <= 20:
        where = f"{table.name}, column {column.title}"
        cause = f"its rows differ: {listed([quoted(value) if value else 'blank' for value in values])}"
        answers = [answer(value or "Those that are blank", where=[f"{_header(column)}={value}"]) for value in values]
        if must_ask:
            table.reading.ask(where, cause, "Which rows are in use?", [*answers, ignore(column.key, "All of them")])
        else:
            table.reading.assume(where, f"{cause}; all are read as one plant", "Is only one wanted?", *answers)


def _header(column: Column) -> str:
    return f"#{column.place}" if re.search("[=<>!]", column.label) else column.key


def _replaced_rows(table: Table, column: Column, dropped: set[int]) -> set[int]:
    """Where an export keeps each change to a step, the latest that has come into force counts."""
    if "part" not in table or "step" not in table:
        return set()
    days = {text: _day(text) or 0.0 for text in set(column.texts)}
    keys = list(zip(filled_down(table.texts("part")), *map(table.texts, ("routing", "plan", "step")), strict=True))
    latest: dict[tuple[str, ...], float] = {}
    for index, (key, text) in enumerate(zip(keys, column.texts, strict=True)):
        if index not in dropped and days[text] <= time.time():
            latest[key] = max(days[text], latest.get(key, 0.0))
    rows = {i for i, text in enumerate(column.texts) if days[text] != latest.get(keys[i], days[text])} - dropped
    return _noted(table, column, rows, "a step's other versions")


def _spread(table: Table, column: Column) -> list[str]:
    """Return a column's texts, filled down if it is about a whole part and is written only beside the part."""
    parts = table.texts("parent" if "parent" in table else "part")
    if all(parts) or not any(parts) or any(text and not part for text, part in zip(column.texts, parts, strict=True)):
        return column.texts
    is_on_all = all(text for text, part in zip(column.texts, parts, strict=True) if part)
    details = [table.columns[field].place for field in ("step", "machine", "component") if field in table]
    if not is_on_all and column.place > min(details, default=0):
        return column.texts
    above = ""
    return [(above := text if part else above) for text, part in zip(column.texts, parts, strict=True)]


def _rows_with(table: Table, column: Column, values: set[str], cause: str) -> set[int]:
    rows = {index for index, text in enumerate(_spread(table, column)) if text in values} if values else set()
    return _noted(table, column, rows, cause)


def _noted(table: Table, column: Column, rows: set[int], cause: str) -> set[int]:
    if rows:
        where = f"{table.name}, column {column.title}"
        message = (
            f"left out {counted(len(rows), 'row')} as {cause}, the first of them row {table.row_numbers[min(rows)]}"
        )
        if len(rows) == len(table) and not CONDITION.fullmatch(cause):
            raise question(
                where, f"every row is {cause}", "Are they to be read all the same?", ignore(column.key, "Yes")
            )
        table.reading.note(where, message)
    return rows


def without_rows(table: Table, dropped: set[int]) -> Table:
    """What a row that is left out wrote for the rows below it passes to the next one."""
    parts = table.texts("parent" if "parent" in table else "part")
    for field in (field for field in _WRITTEN_ONCE if field in table and not all(parts)):
        values = list(table.columns[field].values)
        for index in sorted(dropped - {len(table) - 1}):
            if not parts[index + 1] and values[index + 1] == "":
                values[index + 1] = values[index]
        table = table.with_values(field, values)
    return table.keep([index for index in range(len(table)) if index not in dropped])
