"""Reads a file's bytes, within a size limit, and decodes them."""

import codecs
import re
from pathlib import Path

from cellwright.model.findings import Code, Finding, quoted
from cellwright.tables.formats.code_pages import foreign_words, guess_code_page
from cellwright.tables.options import FilePath
from cellwright.tables.reading import refusal

MOST_FILE_BYTES = 100_000_000

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: FilePath) -> bytes:
    try:
        with Path(path).open("rb") as file:
            data = file.read(MOST_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise refusal(path, f"cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if len(data) > MOST_FILE_BYTES:
        raise refusal(path, f"is larger than the limit of {MOST_FILE_BYTES // 10**6} MB", Code.LIMIT_EXCEEDED)
    if not data:
        raise refusal(path, "the file is empty")
    return data


def decode(data: bytes, name: str, encoding: str | None, notices: list[Finding]) -> str:
    """Return the text, without the code fence of pasted text. A code page that had to be guessed gets a notice."""
    known = _unicode_encoding(data)
    if known is None and len(re.findall(rb"[\x01-\x08\x0e-\x19]", data[:2000])) > 2:
        raise refusal(name, "is not text, JSON or a workbook (xlsx, xls, ods)")
    chosen = known or encoding or _code_page(data, name)
    try:
        text = data.decode(chosen).lstrip("\ufeff").rstrip("\x1a\0")
    except LookupError:
        raise refusal("--encoding", f"{quoted(chosen)} is not a known encoding", Code.INVALID_OPTION) from None
    except UnicodeError:
        advice = "save it again as UTF-8" if known else "name its encoding with --encoding"
        raise refusal(name, f"is not valid {chosen} text; {advice}") from None
    if not (known or encoding):
        sample = quoted(foreign_words(data)[0].decode(chosen, "replace"))
        message = f"{name}: read as {chosen}, which gives {sample}; if that is garbled, set --encoding"
        notices.append(Finding(Code.ASSUMPTION, name, message))
    return re.sub(r"(?m)^```\w*(?=\r|$)", "", text) if text.lstrip().startswith("```") else text


def _code_page(data: bytes, name: str) -> str:
    page = guess_code_page(data)
    if page is None:
        row = next(n for n, line in enumerate(data.splitlines(), 1) if line.decode(errors="ignore").encode() != line)
        raise refusal(f"{name}, row {row}", "the encoding is unclear or mixed; save as UTF-8, or set --encoding")
    return page


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) > len(data[:4000]) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode()
    except UnicodeError:
        return None
    return "utf-8"
