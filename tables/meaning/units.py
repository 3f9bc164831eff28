"""The words for units of time, periods, pieces and money."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

SECOND, MINUTE, HOUR = 1.0, 60.0, 3600.0
UNIT_NAMES = {SECOND: "s", MINUTE: "min", HOUR: "h"}

_SPELLINGS = {
    SECOND: "s sec secs second seconds sek sekunde sekunden secondes seg segundos secondi sekundy 秒 сек",
    MINUTE: "m min mins minute minutes minuten mn minutos minuti minuty minut minuter dk dakika 分 分钟 мин",
    HOUR: "h hr hrs hour hours hur std stunde stunden heure heures hora horas ore uur uren "
    "godz godziny hod hodiny timmar saat 小时 час",
    0.001: "ms msec milliseconds",
    0.6: "cmin centiminutes",
    0.036: "tmu",
}
SECONDS_IN = {word: seconds for seconds, words in _SPELLINGS.items() for word in words.split()}

_PERIOD_SPELLINGS = {
    "year": "year years yr y annual annually yearly annum pa jahr an annee annuel annuelle ano anual anno annua annuo "
    "jaar rok roczne rocni",
    "quarter": "quarter quarterly qtr quartal",
    "month": "month months monthly mo mth monat mois mes mensual mensal mese mensile maand",
    "week": "week weeks weekly wk woche semaine semana settimana",
    "day": "day days daily d tag tage jour dia giorno",
    "shift": "shift shifts schicht schichten turno",
}
PERIODS = {word: period for period, words in _PERIOD_SPELLINGS.items() for word in words.split()}
# Weeks, days and shifts are missing because their number depends on the plant's calendar.
PERIODS_A_YEAR = {"year": 1, "quarter": 4, "month": 12}

PIECES = (
    r"(?:pieces?|pcs?|pce|parts?|units?|each|ea|items?|stk|st|st(?:ü|ue|u)ck|pièces?|piezas?|pza|pezz[oi]|pz|"
    r"pe[cç]as?|stuks?|szt|ks|teil|unidad|unité)"
)
LOTS = r"(?:lot|batch|los|load|charge|lote|lotto|order|auftrag|rack|basket|partij)"
CURRENCY = r"(?:(?:us|[acr])?\$|[€£¥₹₩₽₺]|euros?|eur|usd|gbp|chf|jpy|cny|rmb|inr|cad|aud|sek|nok|dkk|pln|czk|huf|brl|mxn|zł|kč|kr|rs|fr)"  # noqa: E501

_PER = "(?:per|pro|je|par|por|a|for|na|za)"
_WHOLE_LOT = re.compile(
    rf"(?:{LOTS}|fix|fixed|fixe|fij[oa]|fisso|fest|flat|constant|konstant)(?: time| based|zeit|nzeit)?"
)
_EACH_PIECE = re.compile(rf"(?:{PIECES}|variable|variabel|variabile|proportional|linear)(?: time| based|zeit)?")
_COUNTS = {"pair": 2.0, "dozen": 12.0, "hundred": 100.0, "c": 100.0, "thousand": 1000.0, "m": 1000.0, "k": 1000.0}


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
    word = re.sub(r"\s*/\s*| (?:per|pro|je|par|por) ", "/", text.casefold().strip(" .()[]"))
    if word in _CODES:
        return _CODES[word]
    if match := re.fullmatch(rf"{PIECES}\.?/(\w+)", word):
        return TimeUnit(SECONDS_IN[match[1]], inverse=True) if match[1] in SECONDS_IN else None
    match = re.fullmatch(rf"(\w+)(?:\.?/(?:{PIECES}|({LOTS})))?", word)
    return TimeUnit(SECONDS_IN[match[1]], per_lot=bool(match[2])) if match and match[1] in SECONDS_IN else None


def unit_name(seconds: float) -> str:
    return UNIT_NAMES.get(seconds, f"units of {seconds:g} s")


@lru_cache(maxsize=1024)
def time_basis(text: str) -> float | None:
    """Read for how many pieces a time is: "each", "per 100", "batch of 200". Infinity stands for a whole lot."""
    words = " ".join(re.findall(r"\w+", re.sub(r"(?<=\d)[,. ](?=\d{3}\b)", "", text.casefold()).replace("/", " per ")))
    if count := re.search(rf"(?:^|\b{_PER} |\b{LOTS} (?:of|von|de|à) )([1-9]\d{{0,8}})(?: {PIECES}\b|$)", words):
        return float(count[1])
    if re.search(rf"\b{_PER} {LOTS}\b", words) or _WHOLE_LOT.fullmatch(words):
        return math.inf
    if re.search(rf"\b{_PER} {PIECES}\b", words) or _EACH_PIECE.fullmatch(words):
        return 1.0
    return next((count for word, count in _COUNTS.items() if re.search(rf"\b{_PER} {word}\b", words)), None)
