"""Bounds that need no solver, for a plant of any size."""
