"""Keeps released imports working. The code is in `cellwright.tables`."""
