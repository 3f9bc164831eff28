"""Exact methods that go through every possible cell, and need no solver."""
