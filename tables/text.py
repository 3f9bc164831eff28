"""The old home of these names."""

from cellwright.tables.formats.text import MOST_FILE_BYTES, decode, read_bytes
from cellwright.tables.reading import refusal

__all__ = ["MOST_FILE_BYTES", "decode", "read_bytes", "refusal"]
