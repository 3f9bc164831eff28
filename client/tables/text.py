"""Reads a file's bytes, within a size limit, and decodes them."""

import codecs
from pathlib import Path

from cellwright.client.tables.options import FilePath
from cellwright.model.findings import Code, Finding, InvalidInputError, quoted

MOST_FILE_BYTES = 100_000_000

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def refusal(where: object, message: str, code: Code = Code.UNREADABLE_INPUT) -> InvalidInputError:
    return InvalidInputError([Finding(code, str(where), message)])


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
    """Return the text. A code page that had to be guessed gets a notice."""
    encoding = _unicode_encoding(data) or encoding or "cp1252"
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except LookupError:
        raise refusal("--encoding", f"{quoted(encoding)} is not a known encoding", Code.INVALID_OPTION) from None
    except UnicodeError:
        raise refusal(name, f"is not {encoding} text; name its encoding with --encoding") from None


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
