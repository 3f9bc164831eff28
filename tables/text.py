"""The old home of this name."""

from cellwright.tables.reading import refusal

__all__ = ["refusal"]
