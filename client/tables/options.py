"""Keeps a released import working. The code is in `cellwright.tables.options`."""

from cellwright.tables.options import TableOptions

__all__ = ["TableOptions"]
