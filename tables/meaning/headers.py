"""Takes a column's header apart: what it names, and what it says of units."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from cellwright.tables.meaning.units import CURRENCY, HOUR, LOTS, MINUTE, PERIODS, PIECES, SECONDS_IN, TimeUnit

# The table or relation that an export puts before or after a field's name.
_QUALIFIER = re.compile(
    r"^(?:operations?|operation_ids|routing|workorder_ids)/(?=\w{3})"
    r"|^case:(?!concept:name)"
    r"|^(?:partopr|partopdtl|joboper|jobopdtl|ecoopr|jobroute|jrt_sch|plpo|plko|mapl|crhd|afko|afvc|afru|stpo|"
    r"labordtl)[._-]|/(?:display[ _])?name$",
    re.IGNORECASE,
)
_CLOCK = re.compile(r"\b(h?h):mm|\bm?m:ss|\bmin:se[ck]", re.IGNORECASE)
_BRACKETS = re.compile(r"[(\[{][^)\]}]*[)\]}]?")
_PER_PIECES = re.compile(rf"\bper (\d+(?: 000)*)(?: {PIECES})?\b")
_PER_LOT = re.compile(rf"\bper {LOTS}\b|^(?:lot|batch) (?=time|run|cost)")
_PIECES_PER = re.compile(rf"\b{PIECES} per (\w+)$")
_FILLER = re.compile(rf"\bper (?:{PIECES}|machine|period)\b|\b(?:in|per(?!$)|of|money|pcs)\b")
_SCALES = {
    1e3: re.compile(r"\b(?:thousands?|(?:x ?)?1 ?000s?|000s?|k money|money k|[kt]eur|[kt]usd|tsd|k$)\b"),
    1e6: re.compile(r"\b(?:millions?|mio|m money|money m|meur|musd)\b"),
}
_LONG_UNIT = re.compile(r"(?<!per )\b(?:days|d|tage|weeks|shifts)\b")
_UNCLEAR_BASE = re.compile(r"\bper (?:[cmk]|hundred|thousand|dozen|kg|met(?:er|re))\b|\bx? ?10{1,2} (?:h|min|s)")
_MEASURED = re.compile(
    r"time|zeit|capa|kapa|dur|run|set ?up|cycle|avail|load|temp|czas|\bcas\b|tijd|\btid|\bct\b|per |in |money"
)
_PRICES = ("cost", "costs", "price", "rate", "machinecost", "machinerate", "operatingcost", "runningcost", "kosten", "")
# Odoo gives these in minutes without saying so.
_IN_MINUTES = (
    *("manualduration", "timecyclemanual", "timecycle", "defaultduration"),
    *("manuelledauer", "dureemanuelle", "duracionmanual", "duratamanuale", "duracaomanual", "handmatigeduur"),
)


@dataclass(frozen=True)
class Header:
    # Letters and digits only: of the whole header, then of what stands outside brackets.
    names: tuple[str, ...] = ()
    # The same without the words for units, for fields that hold numbers.
    measures: tuple[str, ...] = ()
    words: str = ""
    unit: TimeUnit | None = None
    period: str | None = None
    # As in "Time (days)" or "Run (hrs/M)".
    has_unclear_unit: bool = False
    counts_pieces: bool = False
    per_pieces: float = 1
    per_lot: bool = False
    scale: float = 1
    # "h:mm" or "m:ss", where the header shows one.
    clock: str = ""


@lru_cache(maxsize=4096)
def key_of(text: str) -> str:
    return words_of(text).replace(" ", "")


def words_of(text: str) -> str:
    """Return lower-case words without accents, parted by single spaces."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).casefold().replace("#", " no ").replace("%", " percent ")
    text = re.sub(r"[€£¥$₹]", " money ", text).replace("p.a.", " pa ").replace("(s)", " s ")
    text = "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"/|\b(?:pro|je|par|por|an?(?= \w{3}))\b", " per ", text)))


def _with_money(text: str) -> str:
    """Put one word for every currency. In German, "Sek." is seconds."""
    words = words_of(text)
    return words if re.search("time|zeit|dauer|kapa", words) else re.sub(rf"\b{CURRENCY}\b", "money", words)


@lru_cache(maxsize=4096)
def parse_header(text: str) -> Header:
    text = _QUALIFIER.sub("", text.strip()[:200])
    outside = _BRACKETS.sub(" ", text)
    words = _with_money(text)
    unit = _unit(text, words)
    period = _period(words)
    base = _PER_PIECES.search(words)
    bare = _PER_PIECES.sub("", words)
    stem = _stem(outside, unit)
    measures = [key_of(text), stem, *([f"{stem}time"] if unit and not stem.endswith("time") else [])]
    if unit and unit.inverse:
        measures = ["time"]
    elif unit and stem in _PRICES and (stem or "money" in words):
        measures = ["hourlyrate"]
    elif not unit and re.fullmatch(f"{PIECES}?", stem) and (period or "money" in words):
        measures.append("demand" if period else "cost")
    return Header(
        names=() if unit and len(words) > 1 else (key_of(text), key_of(outside)),
        measures=tuple(measures),
        words=words,
        unit=unit,
        period=period,
        has_unclear_unit=bool((_UNCLEAR_BASE if unit else _LONG_UNIT).search(bare)),
        counts_pieces=not unit and bool(re.search(rf"(?<!per )\b(?:{PIECES}|percent)\b", words)),
        per_pieces=float(base[1].replace(" ", "")) or 1 if base else 1,
        per_lot=bool(_PER_LOT.search(words)),
        scale=next((scale for scale, pattern in _SCALES.items() if pattern.search(bare)), 1),
        clock=("h:mm" if clock[1] else "m:ss") if (clock := _CLOCK.search(text)) else "",
    )


def _unit(text: str, words: str) -> TimeUnit | None:
    if (rate := _PIECES_PER.search(words)) and rate[1] in SECONDS_IN:
        return TimeUnit(SECONDS_IN[rate[1]], inverse=True)
    if words in ("uph", "pph"):
        return TimeUnit(HOUR, inverse=True)
    if clock := _CLOCK.search(text):
        return TimeUnit(HOUR if clock[1] else MINUTE)
    if letter := re.search(r" [(\[]([sh])[)\]]", text):
        return TimeUnit(SECONDS_IN[letter[1]])
    bracketed = words_of(" ".join(_BRACKETS.findall(text))).split()
    tokens = words.split()
    for place, word in reversed(list(enumerate(tokens))):
        if word in SECONDS_IN and _is_unit(word, place, tokens, word in bracketed):
            return TimeUnit(SECONDS_IN[word])
    return TimeUnit(MINUTE) if key_of(text) in _IN_MINUTES else None


def _is_unit(word: str, place: int, tokens: list[str], bracketed: bool) -> bool:
    """Tell "Time (h)" from "Machine H" and "Machine(s)", and "Run min" from "Min parts" and "Std time"."""
    if word == "m" and "money" in tokens:
        return False
    if word == "std":
        return bracketed or (place > 0 and tokens[place - 1].endswith(("in", "per", "zeit", "tat")))
    if len(word) == 1 or word in ("ore", "ms", "mn"):
        leads = place == 0 and tokens[1:2] == ["per"] and len(tokens[-1]) > 1
        is_last = bracketed or tokens[place + 1 : place + 2] in ([], ["per"])
        return leads or (place > 0 and is_last and bool(_MEASURED.search(" ".join(tokens))))
    return word != "min" or place > 0 or tokens[1:2] in ([], ["per"])


def _period(words: str) -> str | None:
    tokens = words.split()
    named = [word for word in tokens if word in PERIODS and len(tokens) > 1]
    if re.search(r"\bjahres", words):
        return "year"
    return PERIODS[named[-1]] if named else None


def _stem(text: str, unit: TimeUnit | None) -> str:
    words = re.sub(r"\bh?h mm(?: ss)?\b|\bm?m ss\b|\bmin se[ck]\b", "", _with_money(text))
    for pattern in (_PER_PIECES, _PER_LOT, *_SCALES.values(), _FILLER):
        words = pattern.sub(" ", words)
    tokens = words.split()
    units = [word for word in tokens if unit and SECONDS_IN.get(word) == unit.seconds][-1:]
    return "".join(word for word in tokens if word not in units and word not in PERIODS)
