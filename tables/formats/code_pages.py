"""Guesses the Windows code page of text that is not Unicode."""

import re
from itertools import islice

# A routing table has too few words for charset-normalizer's statistics to tell the Latin code pages apart,
# so those are judged by whether their letters fit one language.
_ALPHABETS = {
    "cp1252": ("äöüßé", "àâçéèêëîïôùûüœ", "áéíóúüñ", "áàâãçéêíóôõú", "àèéìòù", "åäöé", "æøåé"),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ"),
    "cp1254": ("çğıöşüâî\u0307",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"),
}
# Letters where no language of the code page puts them: the č of Vrtačka is an è in cp1252, but never follows an a.
_MISSPELT = {
    "cp1252": re.compile(
        r"[aeoáéí]è|è[aeiouyáéí]|\bè\w|è[kn][aáíýuy]|\wèka|[ìòù]\w|[aeiouáíý][øæ]|[øæ][aeiuáíéý]|\wæ\b"
        r"|ê[^tmlvncpqs\W]|iê[^n]|ã[^oes\W]|õ[^e]|\w[ºª][^\W\d]|[a-z]{3}nã\b|œ[^iu]"
    ),
    "cp1250": re.compile(r"[ęą][aeiou]|ă[aeo]|[aeo]ů|\b[ęąěů]"),
}
# Other alphabets are known by their commonest letters, which make up most of any text.
_COMMON_LETTERS = {"cp1251": "оеаинтсрвлк", "cp1253": "αοειτσνηυρπκςάέόί", "cp1255": "יוהמלארתבש"}
_TWO_BYTE_PAGES = ["gb18030", "cp932", "cp949", "cp950"]
_ONE_BYTE_PAGES = [*_COMMON_LETTERS, "cp1256", "cp874"]
_SIGNS = "€°µºª×–—‘’“”„…®™©§±·´\xa0\xad"  # noqa: RUF001
# These are letters in other code pages, so they count as signs only away from letters: £5, m², Ø12.
_LONE_SIGNS = re.compile(r"[£¥Øø¼½¾«»](?![^\W\d])|(?<=m)[²³]")


def foreign_words(data: bytes) -> list[bytes]:
    """Return a sample of the distinct words that hold a byte beyond ASCII."""
    lines = islice((line for line in data.splitlines() if not line.isascii()), 20_000)
    words = (word for line in lines for word in re.split(rb'[ \t,;"]', line[:2000]) if not word.isascii())
    return list(dict.fromkeys(words))[:500]


def code_pages(words: list[bytes]) -> list[str]:
    """Return those that fit, the likeliest first. There is none where part of the text is UTF-8."""
    sample = b" ".join(words)
    if not sample:
        return []
    if len(b"".join(re.findall(rb"[\x80-\xff]{4,}", sample))) * 3 < len(re.findall(rb"[\x80-\xff]", sample)):
        if re.search(rb"\xc3[\x80-\xbf]", sample):
            return []
        if latin := _latin_pages(sample):
            return latin
    return [other] if (other := _other_page(sample)) else _latin_pages(sample)


def _latin_pages(sample: bytes) -> list[str]:
    letters = {page: _letters(sample, page) for page in _ALPHABETS}
    pages = [page for page, alphabets in _ALPHABETS.items() if any(letters[page] <= set(a) for a in alphabets)]
    pages = pages or [page for page in _ALPHABETS if all(map(str.isalpha, letters[page]))]
    return sorted(pages, key=lambda page: _is_misspelt(sample, page))


def _is_misspelt(sample: bytes, page: str) -> bool:
    return page in _MISSPELT and bool(_MISSPELT[page].search(sample.decode(page, "replace").lower()))


def _letters(sample: bytes, page: str) -> set[str]:
    text = _LONE_SIGNS.sub("", sample.decode(page, "replace")).lower()
    return {letter for letter in text if not letter.isascii() and letter not in _SIGNS}


def _other_page(sample: bytes) -> str | None:
    from charset_normalizer import from_bytes

    commonest = max(_COMMON_LETTERS, key=lambda page: _common_share(sample, page))
    if _common_share(sample, commonest) >= 0.35:
        return commonest
    matches = from_bytes(sample, cp_isolation=_TWO_BYTE_PAGES) or from_bytes(sample, cp_isolation=_ONE_BYTE_PAGES)
    best = matches.best()
    if best is None:
        return None
    # Chinese read as Korean is just as tidy, but has ideographs strewn among its syllables.
    if best.encoding == "cp949" and re.search("[\u4e00-\u9fff]", str(best)):
        return next((match.encoding for match in matches if match.encoding != "cp949"), best.encoding)
    return best.encoding


def _common_share(sample: bytes, page: str) -> float:
    words = re.findall(r"[^\x00-\x7f]+", sample.decode(page, "replace"))
    spelt = [word for word in words if word.isalpha() and (word.isupper() or word[1:] == word[1:].lower())]
    return sum(letter in _COMMON_LETTERS[page] for letter in "".join(spelt).lower()) / sum(map(len, words))
