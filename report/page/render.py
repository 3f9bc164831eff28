"""Puts the page together from its templates, styles, scripts and data."""

from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from cellwright.model.findings import counted
from cellwright.report.answers import Result, answers_of
from cellwright.report.page.data import objective_formats, page_data
from cellwright.report.page.figures import recommended_figures
from cellwright.report.text import wording
from cellwright.report.text.numbers import format_share, format_weighted
from cellwright.report.text.rules import rules_in_force
from cellwright.v1 import check_pb2
from cellwright.v1.problem_pb2 import Problem

# They are joined into one module, so each may use what the others declare. The first reads the data and the last runs.
_FIRST_SCRIPT, _LAST_SCRIPT = "scripts/base/data.js", "scripts/main.js"
_FIRST_STYLE, _LAST_STYLE = "styles/page.css", "styles/print.css"


def render_report(problem: Problem, result: Result) -> str:
    """Draw a result of this problem. For one that may be another's, call `check_belongs` first."""
    answers = answers_of(problem, result)
    formats = objective_formats(answers)
    drawn = [number for number, answer in enumerate(answers) if answer.all_entries]
    environment = _environment()
    return environment.get_template("page.html").render(
        problem=problem,
        open_cells=sum(not cell.HasField("max_parts") or cell.max_parts > 0 for cell in problem.cells),
        answers=answers,
        study=any(answer.cell_count is not None for answer in answers),
        first_shown=drawn[0] if drawn else 0,
        formats=formats,
        data=page_data(answers, formats) if drawn else None,
        styles=_joined("styles", _FIRST_STYLE, _LAST_STYLE),
        scripts=_joined("scripts", _FIRST_SCRIPT, _LAST_SCRIPT),
        plotly=_plotly() if drawn else "",
    )


def _joined(folder: str, first: str, last: str) -> str:
    """Join all the files under a folder, which are of the kind of the first and the last."""
    root = Path(str(files(__package__)))
    between = sorted(set((root / folder).rglob(f"*{Path(first).suffix}")) - {root / first, root / last})
    return "\n".join(path.read_text(encoding="utf-8") for path in (root / first, *between, root / last))


def _environment() -> Environment:
    loader = PackageLoader("cellwright.report.page")
    environment = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters.update(
        counted=counted,
        share=format_share,
        weighted=format_weighted,
        formatted=format,
        status=wording.status_words,
    )
    environment.globals.update(
        wording=wording, checks=check_pb2, rules_in_force=rules_in_force, figures_of=recommended_figures
    )
    return environment


def _plotly() -> str:
    from plotly.offline import get_plotlyjs

    return str(get_plotlyjs())
