"""Puts problems and designs together from tables, and tests the plant that results."""
