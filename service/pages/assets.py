"""The files that the pages are made of. Each has a route of its own, so no caller's path ever reaches the disk."""

from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

_MEDIA_TYPES = {
    ".css": "text/css",
    ".csv": "text/csv",
    ".html": "text/html",
    ".js": "text/javascript",
    ".json": "application/json",
    ".svg": "image/svg+xml",
}
# The report joins its scripts into one, so they export nothing. The pages share these of its helpers.
_REPORT_SCRIPTS = ("scripts/base/dom.js", "scripts/base/format.js")
_REPORT_EXPORTS = (
    b"export { caption, counted, element, fill, linkButton, listed, number, percent, present, sum, table, tag, whole };"
)


class Example(NamedTuple):
    title: str
    description: str
    files: tuple[str, ...]  # under examples/


EXAMPLES = (
    Example(
        "Small shop",
        "12 parts, with machine prices, two rules and today's layout.",
        tuple(f"small-shop/{name}.csv" for name in ("routings", "machines", "rules", "today")),
    ),
    Example("Routings alone", "The same shop's routings: the least that is needed.", ("small-shop/routings.csv",)),
    Example("Larger plant", "60 parts on 20 machine types, for five cells.", ("plant-60.json",)),
)


class Asset(NamedTuple):
    sources: tuple[Path, ...]
    ending: bytes = b""

    @property
    def media_type(self) -> str:
        return _MEDIA_TYPES[self.sources[0].suffix]

    def read(self) -> bytes:
        return b"".join(source.read_bytes() for source in self.sources) + self.ending


def assets() -> dict[str, Asset]:
    """Return each file by the path of its route."""
    own, report = Path(str(files(__package__))), Path(str(files("cellwright.report"))) / "page"
    static = [path for path in (own / "static").rglob("*") if path.suffix in _MEDIA_TYPES]
    return {
        "/": Asset((own / "index.html",)),
        **{f"/ui/{path.relative_to(own / 'static').as_posix()}": Asset((path,)) for path in static},
        **{f"/ui/examples/{name}": Asset((own / "examples" / name,)) for each in EXAMPLES for name in each.files},
        "/ui/styles/report.css": Asset((report / "styles/page.css", report / "styles/tables.css")),
        "/ui/scripts/base/report.js": Asset(tuple(report / name for name in _REPORT_SCRIPTS), _REPORT_EXPORTS),
    }
