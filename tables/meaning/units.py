"""The words for units of time, periods, pieces and money."""

import re
from functools import lru_cache
from typing import NamedTuple

SECOND, MINUTE, HOUR = 1.0, 60.0, 3600.0
UNIT_NAMES = {SECOND: "s", MINUTE: "min", HOUR: "h"}

_SPELLINGS = {
    SECOND: "s sec secs second seconds sek sekunde sekunden secondes seg segundos secondi",
    MINUTE: "m min mins minute minutes minuten mn minutos minuti",
    HOUR: "h hr hrs hour hours hur std stunde stunden heure heures hora horas ore uur",
    0.001: "ms msec milliseconds",
    0.6: "cmin centiminutes",
    0.036: "tmu",
}
SECONDS_IN = {word: seconds for seconds, words in _SPELLINGS.items() for word in words.split()}

_PERIOD_SPELLINGS = {
    "year": "year years yr y annual annually yearly annum pa jahr an",
    "quarter": "quarter quarterly qtr quartal",
    "month": "month months monthly mo mth monat mois",
    "week": "week weeks weekly wk woche semaine",
    "day": "day days daily d tag tage jour",
    "shift": "shift shifts schicht",
}
PERIODS = {word: period for period, words in _PERIOD_SPELLINGS.items() for word in words.split()}
# Weeks, days and shifts are missing because their number depends on the plant's calendar.
PERIODS_A_YEAR = {"year": 1, "quarter": 4, "month": 12}

PIECES = r"(?:pieces?|pcs?|pce|parts?|units?|each|ea|items?|stk|st|st(?:ü|ue|u)ck)"
CURRENCY = r"(?:(?:us|[acr])?\$|[€£¥₹₩₽₺]|euros?|eur|usd|gbp|chf|jpy|cny|rmb|inr|cad|aud|sek|nok|dkk|pln|czk|huf|brl|mxn|zł|kč|kr|rs|fr)"  # noqa: E501


class TimeUnit(NamedTuple):
    seconds: float
    # The number counts pieces in one such unit, not units for one piece.
    inverse: bool = False
    # The time is that of a whole lot.
    per_lot: bool = False


# Epicor's StdFormat, and the hundredths of an hour of Business Central.
_CODES = {
    "hp": TimeUnit(HOUR),
    "mp": TimeUnit(MINUTE),
    "ph": TimeUnit(HOUR, inverse=True),
    "pm": TimeUnit(MINUTE, inverse=True),
    "100/hour": TimeUnit(HOUR / 100),
}


@lru_cache(maxsize=1024)
def time_unit(text: str) -> TimeUnit | None:
    """Read a unit as it stands in a cell: "min", "Hours/Piece", "pcs/h", "MP"."""
    word = re.sub(r"\s*/\s*| per ", "/", text.casefold().strip(" .()[]"))
    if word in _CODES:
        return _CODES[word]
    if match := re.fullmatch(rf"{PIECES}\.?/(\w+)", word):
        return TimeUnit(SECONDS_IN[match[1]], inverse=True) if match[1] in SECONDS_IN else None
    match = re.fullmatch(rf"(\w+)(?:\.?/(?:{PIECES}|(lot|batch)))?", word)
    return TimeUnit(SECONDS_IN[match[1]], per_lot=bool(match[2])) if match and match[1] in SECONDS_IN else None


def unit_name(seconds: float) -> str:
    return UNIT_NAMES.get(seconds, f"units of {seconds:g} s")
