"""Brings each shape of routings to one row for each operation."""
