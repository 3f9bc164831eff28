"""Reads a file's bytes, within a size limit, and decodes them."""

import codecs
import re
import zlib
from pathlib import Path

from cellwright.model.findings import Code, listed, quoted
from cellwright.tables.doubts import Answer, answer
from cellwright.tables.formats.code_pages import code_pages, foreign_words
from cellwright.tables.options import MOST_FILE_BYTES, InputFile, Source
from cellwright.tables.reading import Reading, question, refusal

_ANY_ENCODING = Answer("Its encoding", {"encoding": "cp1250"}, asks="encoding")
# Python has these among its encodings, but no file is in one, and some take very long.
_NO_ENCODINGS = ("idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined")

_IMAGES = (b"\x89PNG", b"\xff\xd8\xff", b"GIF8")
# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(source: Source) -> bytes:
    """Return a file's contents, unpacked if it is gzip."""
    try:
        data = source.data if isinstance(source, InputFile) else _read(Path(source))
        if data.startswith(b"\x1f\x8b"):
            stream = zlib.decompressobj(wbits=31)
            data = stream.decompress(data, MOST_FILE_BYTES + 1)
            if len(data) <= MOST_FILE_BYTES and (not stream.eof or stream.unused_data.strip(b"\0")):
                raise ValueError("the archive is cut short or has several members; unpack it first")
    except (OSError, ValueError, zlib.error) as error:
        raise refusal(source, f"cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if len(data) > MOST_FILE_BYTES:
        raise refusal(source, f"is larger than the limit of {MOST_FILE_BYTES // 10**6} MB", Code.LIMIT_EXCEEDED)
    if not data:
        raise refusal(source, "the file is empty")
    return data


def _read(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(MOST_FILE_BYTES + 1)


def decode(data: bytes, name: str, reading: Reading) -> str:
    """Return the text, without the code fence of pasted text. A code page that had to be guessed gets a notice."""
    known = _unicode_encoding(data)
    if known is None and (data.startswith(_IMAGES) or len(re.findall(rb"[\x01-\x08\x0e-\x19]", data[:2000])) > 2):
        raise refusal(name, "is not text, JSON or a workbook (xlsx, xls, ods)")
    chosen = known or reading.options.encoding or _code_page(data, name, reading)
    try:
        if codecs.lookup(chosen).name in _NO_ENCODINGS:
            raise LookupError
        text = data.decode(chosen).lstrip("\ufeff").rstrip("\x1a\0")
    except UnicodeError:
        cause = f"is not valid {chosen} text"
        if known:
            raise refusal(name, f"{cause}; save it again as UTF-8") from None
        raise question(name, cause, "What is it in?", _ANY_ENCODING, code=Code.UNREADABLE_INPUT) from None
    except (LookupError, ValueError):
        raise refusal("--encoding", f"{quoted(chosen)} is not a known encoding", Code.INVALID_OPTION) from None
    return re.sub(r"(?m)^```\w*(?=\r|$)", "", text) if text[:2000].lstrip().startswith("```") else text


def _code_page(data: bytes, name: str, reading: Reading) -> str:
    """The notice shows the words that other code pages spell differently, as those are the ones to look at."""
    words = foreign_words(data)
    pages = code_pages(words)
    if not pages:
        row = next(n for n, line in enumerate(data.splitlines(), 1) if line.decode(errors="ignore").encode() != line)
        cause, fix = "the encoding is unclear or mixed", "save it as UTF-8"
        raise question(f"{name}, row {row}", cause, "Is it all in one?", _ANY_ENCODING, fix=fix)
    words.sort(key=lambda word: len({word.decode(page, "replace") for page in pages}), reverse=True)
    shown = {page: listed([quoted(word.decode(page, "replace")) for word in words[:3]]) for page in pages}
    others = {sample: page for page, sample in reversed(shown.items()) if sample != shown[pages[0]]}
    answers = [answer(sample, encoding=page) for sample, page in reversed(others.items())] or [_ANY_ENCODING]
    reading.assume(name, f"read as {pages[0]}, which gives {shown[pages[0]]}", "Is that garbled?", *answers)
    return pages[0]


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) > len(data[:4000]) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        _ = data.isascii() or data.decode()
    except UnicodeError:
        return None
    return "utf-8"
