"""Finds the tables in the grids: each one's role, its header and the rows that count."""
