"""Keeps a released import working. The code is in `cellwright.tables.loading`."""

from cellwright.tables.loading import LoadedProblem, TableOptions, load_designs, load_problem, load_result

__all__ = ["LoadedProblem", "TableOptions", "load_designs", "load_problem", "load_result"]
