"""Reads dates and times of day, as seconds since 1970."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date
from functools import lru_cache
from itertools import compress, repeat

from cellwright.model.findings import quoted
from cellwright.tables.doubts import answer
from cellwright.tables.formats.grid import Value, text_of
from cellwright.tables.meaning.headers import words_of
from cellwright.tables.meaning.numbers import Numbers
from cellwright.tables.meaning.table import Table

DAY = 86_400.0

_MONTH_NAMES = (
    "jan january januar janner janv janvier ene enero gen gennaio janeiro januari sty styczen leden",
    "feb february februar fev fevr fevrier febrero febbraio fevereiro februari lut luty unor",
    "mar march marz maerz mrz mars marzo marco mrt maart marzec brezen",
    "apr april avr avril abr abril aprile kwi kwiecien duben",
    "may mai mayo mag maggio maio mei maj kveten",
    "jun june juni juin junio giu giugno junho cze czerwiec cerven",
    "jul july juli juil juillet julio lug luglio julho lip lipiec cervenec",
    "aug august aout ago agosto augustus augusti sie sierpien srpen",
    "sep sept september septembre septiembre set settembre setembro wrz wrzesien zari",
    "oct october okt oktober octobre octubre ott ottobre out outubro paz pazdziernik rijen",
    "nov november novembre noviembre novembro lis listopad",
    "dec december dez dezember decembre dic diciembre dicembre dezembro gru grudzien prosinec",
)
MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}

_EPOCH = date(1970, 1, 1).toordinal()
_SPREADSHEET_EPOCH = 25_569
_HOUR = re.compile(r"(.*?)[ T,]*(\d{1,2})")
_MINUTES = re.compile(
    r"(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?|h|uhr)? ?(?:z|utc|gmt|([-+]\d\d):?(\d\d)?)?", re.I
)


@lru_cache(maxsize=100_000)
def day_of(text: str, order: str = "dmy") -> float | None:
    """Read a date. `order` settles only 01/02/2027: with dots, or with a month's name, there is no doubt."""
    words = re.findall(r"[^\W\d_]+|\d+", words_of(text.removeprefix("#DATE").replace("/", " ")))
    if len(words) == 1 and re.fullmatch(r"(?:19|20|99)\d{6}", words[0]):
        words = [words[0][:4], words[0][4:6], words[0][6:]]
    named = [MONTHS[word] for word in words if word in MONTHS]
    numbers = [word for word in words if word.isdecimal()]
    if len(named) + len(numbers) != 3 or len(named) > 1 or len(words) > 3 + bool(named) or len(text) > 40:
        return None
    if named:
        numbers.insert(1, str(named[0]))
    elif len(numbers[0]) < 4 and order == "mdy" and "." not in text:
        numbers[:2] = numbers[1::-1]
    year, month, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
    with suppress(ValueError, OverflowError):
        if len(year) in (2, 4):
            return (date(int(year) + 2000 * (len(year) == 2), int(month), int(day)).toordinal() - _EPOCH) * DAY
    return None


class _Remembered(dict[str, float]):
    def __init__(self, read: Callable[[str], float]) -> None:
        self._read = read

    def __missing__(self, text: str) -> float:
        self[text] = seconds = self._read(text)
        return seconds


def _moments(values: Sequence[Value], order: str) -> Numbers:
    """The halves before and after the first colon repeat all through a log, so each is worked out once."""
    hours, minutes = _Remembered(lambda text: _day_and_hour(text, order)), _Remembered(_minutes)
    sums = [hours[head] + minutes[tail] for head, _, tail in map(str.partition, map(str, values), repeat(":"))]
    moments: Numbers = list(sums)
    for index in compress(range(len(sums)), map(math.isnan, sums)):
        moments[index] = _bare_moment(values[index], order)
    # On a clock of twelve hours, 12:30 comes before 1:00.
    if halves := {tail for tail in minutes if re.search(r"(?i)[ap]\.?m", tail)}:
        for index, (head, _, tail) in enumerate(map(str.partition, map(str, values), repeat(":"))):
            if tail in halves and head.endswith("12") and moments[index] is not None:
                moments[index] = sums[index] - DAY / 2
    return moments


def _day_and_hour(text: str, order: str) -> float:
    match = _HOUR.fullmatch(text_of(text))
    day = match and (day_of(match[1], order) if match[1] else 0.0)
    return day + 3600 * int(match[2]) if match and isinstance(day, float) and int(match[2]) <= 24 else math.nan


def _minutes(text: str) -> float:
    if (match := _MINUTES.fullmatch(text_of(text))) is None:
        return math.nan
    minutes, seconds, half, zone, zone_minutes = match.groups("")
    offset = 3600 * int(zone) + 60 * int(zone[0] + (zone_minutes or "0")) if zone else 0
    return 60 * int(minutes) + float(seconds.replace(",", ".") or 0) + DAY / 2 * (half.lower() == "p") - offset


def _bare_moment(value: Value, order: str) -> float | None:
    """Read a date alone, a spreadsheet's count of days, or Unix time in seconds or milliseconds."""
    text = text_of(value)
    if not re.fullmatch(r"\d{5,14}(?:[.,]\d+)?", text) or re.fullmatch(r"\d{8}", text):
        return day_of(text, order) if text else None
    number = value if isinstance(value, float) else float(text.replace(",", "."))
    if 30_000 < number < 80_000:
        return round((number - _SPREADSHEET_EPOCH) * DAY, 1)
    return next((number / scale for scale in (1, 1000) if 5e8 < number / scale < 4e9), None)


def is_moment(text: str) -> bool:
    return any(_moments([text], order) != [None] for order in ("dmy", "mdy"))


def read_moments(table: Table, fields: Sequence[str]) -> dict[str, Numbers]:
    """Read columns that share one way of writing dates. A time of day alone counts from midnight."""
    columns = {field: table.columns[field].values for field in fields if field in table}
    order = table.reading.options.date_order or _date_order(table, columns)
    found = {field: _moments(values, order) for field, values in columns.items()}
    for field, moments in found.items():
        for index, value in enumerate(columns[field] if None in moments else ()):
            if moments[index] is None and text_of(value).strip("0.-/: ") not in ("", "NULL", "NaT"):
                table.fault(field, index, f"{quoted(text_of(value))} is not a date or a time, such as 2027-01-04 08:30")
    return found


def _date_order(table: Table, columns: dict[str, list[Value]]) -> str:
    """Take the order in which every date exists. Failing that, a log covers days on end, not the firsts of months."""
    if not any(re.match(r"\d\d?[/-]\d\d?[/-]", text) for field in columns for text in table.columns[field].sample):
        return "dmy"
    texts = {value.partition(" ")[0] for values in columns.values() for value in values if isinstance(value, str)}
    dates = sorted(text for text in texts if re.fullmatch(r"\d\d?[/-]\d\d?[/-]\d+,?", text))
    days = {order: [day for text in dates if (day := day_of(text, order)) is not None] for order in ("dmy", "mdy")}
    if len(days["dmy"]) != len(days["mdy"]) or len(days["dmy"]) < 2 or days["dmy"] == days["mdy"]:
        return max(days, key=lambda order: len(days[order]))
    spans = {order: max(found) - min(found) for order, found in days.items()}
    short, long = sorted(spans, key=spans.__getitem__)
    answers = {"dmy": answer("Day first", date_order="dmy"), "mdy": answer("Month first", date_order="mdy")}
    field = next(iter(columns))
    if 5 * spans[short] < spans[long]:
        cause = f"dates such as {quoted(dates[-1])} are read {answers[short].label.lower()}"
        table.reading.assume(table.where(field), cause, "Are they the other way round?", answers[long])
    else:
        table.ask(field, None, f"{quoted(dates[-1])} can be two dates", "Which comes first?", *answers.values())
    return short
