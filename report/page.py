"""The HTML report: one file, with its styles, scripts and data inside, that needs no network."""

from jinja2 import Environment, PackageLoader, StrictUndefined

from cellwright.model.findings import counted
from cellwright.report import figures, wording
from cellwright.report.answers import Result, answers_of, values_of
from cellwright.report.numbers import format_number
from cellwright.report.page_data import objective_formats, page_data
from cellwright.report.rules import rules_in_force
from cellwright.v1 import check_pb2
from cellwright.v1.problem_pb2 import Problem

_STYLES = ("page.css", "tables.css", "matrix.css", "print.css")
# They are joined into one module, so each may use what the others declare. Only main.js runs anything.
_SCRIPTS = (
    "dom.js",
    "format.js",
    "recommend.js",
    "matching.js",
    "state.js",
    "plot.js",
    "controls.js",
    "scatter.js",
    "parallel.js",
    "front_table.js",
    "layout.js",
    "matrix.js",
    "flow.js",
    "cells.js",
    "design.js",
    "compare.js",
    "convergence.js",
    "study.js",
    "main.js",
)


def render_report(problem: Problem, result: Result) -> str:
    """Draw a result of this problem. For one that may be another's, call `check_belongs` first."""
    answers = answers_of(problem, result)
    formats = objective_formats(answers)
    drawn = [number for number, answer in enumerate(answers) if answer.entries or answer.baseline]
    loader = PackageLoader("cellwright.report", "assets")
    environment = _environment(loader)
    styles, scripts = ("\n".join(loader.get_source(environment, n)[0] for n in names) for names in (_STYLES, _SCRIPTS))
    return environment.get_template("page.html").render(
        problem=problem,
        open_cells=sum(not cell.HasField("max_parts") or cell.max_parts > 0 for cell in problem.cells),
        answers=answers,
        study=any(answer.cell_count is not None for answer in answers),
        first_shown=drawn[0] if drawn else 0,
        formats=formats,
        data=page_data(answers, formats) if drawn else None,
        styles=styles,
        scripts=scripts,
        plotly=_plotly() if drawn else "",
    )


def _environment(loader: PackageLoader) -> Environment:
    environment = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters.update(
        number=format_number,
        counted=counted,
        share=figures.share,
        weighted=figures.weighted_value,
        formatted=format,
        values=values_of,
        status=wording.status_words,
    )
    environment.globals.update(
        wording=wording, checks=check_pb2, rules_in_force=rules_in_force, figures_of=figures.recommended_figures
    )
    return environment


def _plotly() -> str:
    from plotly.offline import get_plotlyjs

    return str(get_plotlyjs())
