"""Keeps a released import working. The code is in `cellwright.client.outputs`."""

from cellwright.client.outputs import write_output, write_report

__all__ = ["write_output", "write_report"]
