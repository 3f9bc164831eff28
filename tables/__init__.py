"""Reads problems and designs from routing tables."""
