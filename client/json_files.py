"""Keeps a released import working. The code is in `cellwright.tables.json_files`."""

from cellwright.tables.json_files import to_json

__all__ = ["to_json"]
