"""The HTML report: one file, with its styles, scripts and data inside, that needs no network."""

from cellwright.report.page.render import render_report

__all__ = ["render_report"]
