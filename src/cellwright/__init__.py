"""Cellwright designs manufacturing cells."""
