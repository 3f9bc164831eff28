"""Tells the headers that name a month, a week, a quarter or a year."""

import re
from functools import lru_cache
from typing import NamedTuple

from cellwright.tables.meaning.headers import words_of
from cellwright.tables.meaning.timestamps import MONTHS, day_of

_YEAR = r"(?:(?:fy ?)?(?:19|20)\d\d|\d\d)"
_FULL_YEAR = r"(?:19|20)\d\d"
_MONTH = "(?:0?[1-9]|1[0-2])"
_PATTERNS = {
    "month": rf"(?:{_YEAR} ?)?(?:{'|'.join(MONTHS)})(?: ?{_YEAR})?|{_FULL_YEAR} ?(?:per |m)?{_MONTH}"
    rf"|{_MONTH} (?:per )?{_FULL_YEAR}|(?:month|monat|mois|mes|mese|maand) ?\d\d?|{_MONTH}月",
    "week": rf"(?:{_FULL_YEAR} ?)?(?:week|wk|cw|kw|woche|semaine|semana|sem) ?\d\d?(?: (?:per )?{_YEAR})?"
    rf"|{_FULL_YEAR} ?w\d\d?",
    "quarter": rf"(?:{_YEAR} ?)?(?:q|quarter|quartal|qtr) ?[1-4](?: (?:per )?{_YEAR})?",
    "year": rf"(?:fy ?|year )?{_FULL_YEAR}|fy ?\d\d|(?:year|jahr) ?\d",
    "period": r"(?:period|periode|periodo) ?\d\d?",
}
# In a chart these would be machines or parts. 46388 is a date that has lost its format.
_SHORT = {"month": r"m\d\d?", "week": r"w\d\d?", "period": r"[pt]?\d\d?|4\d{4}"}


class Period(NamedTuple):
    # "month", "week", "quarter", "year", "date" or "period".
    length: str
    # What else the header says, such as "forecast".
    series: str


@lru_cache(maxsize=4096)
def period_of(label: str, may_be_short: bool) -> Period | None:
    if any(day_of(label.removesuffix(" 00:00:00"), order) is not None for order in ("dmy", "mdy")):
        return Period("date", "")
    words = words_of(label[:100])
    for length, pattern in _PATTERNS.items():
        if match := re.search(rf"\b(?:{pattern})\b", words):
            return Period(length, " ".join(f"{words[: match.start()]} {words[match.end() :]}".split()))
    short = (length for length, pattern in _SHORT.items() if may_be_short and re.fullmatch(pattern, words))
    return next((Period(length, "") for length in short), None)
