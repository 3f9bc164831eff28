"""Keeps a released import working. The code is in `cellwright.engine.warmup`."""

from cellwright.engine.warmup import warm_up

__all__ = ["warm_up"]
