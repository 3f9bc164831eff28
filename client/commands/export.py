"""`cellwright export`: one direction's model, for another solver."""

from pathlib import Path
from typing import Annotated

import typer

from cellwright.client.commands.groups import with_groups
from cellwright.client.commands.run_flags import per_objective
from cellwright.client.commands.table_flags import TableFlags
from cellwright.client.console import err, plain, print_notices
from cellwright.client.outputs import check_writable
from cellwright.client.requests import CheckSettings, Context, RequestBuilder
from cellwright.model.findings import Code, Finding, InvalidInputError
from cellwright.model.objectives import NAMES
from cellwright.tables.plants import load_plant, named_after


def _option(text: str, metavar: str, *names: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(*names, help=text, metavar=metavar, show_default=False)
    return option


@with_groups
def export(
    context: typer.Context,
    problem: Annotated[Path, typer.Argument(help="A JSON problem or a routing table.", metavar="PROBLEM")],
    *,
    output: Annotated[Path, _option("The file to write.", "FILE.lp|FILE.mps", "--output", "-o")],
    direction: Annotated[
        str,
        _option("Weights of similarity, cost, time, investment and any transfers. Default: equal.", "W1,W2,W3,W4[,W5]"),
    ] = "1,1,1,1",
    scales: Annotated[
        str | None, _option("What objectives are divided by. Default: their ranges.", "S1,S2,S3,S4[,S5]")
    ] = None,
    formulation: Annotated[str, _option("Default: compact.", "compact|partition")] = "compact",
    baseline: Annotated[Path | None, _option("Today's layout, to count moves from.", "FILE")] = None,
    max_moved_parts: Annotated[int | None, _option("Most parts that may leave today's cell.", "N")] = None,
    table: TableFlags,
) -> None:
    """Write one direction's model as LP or MPS, for another solver."""
    import numpy as np

    from cellwright.engine.intake import take_in
    from cellwright.engine.mapping.options import OptionReader
    from cellwright.exact.milp.export import FILE_FORMATS, export_model
    from cellwright.exact.options import Formulation

    check_writable(output, FILE_FORMATS)
    # Four weights that the user typed leave transfers out. The default weighs all of a problem's objectives alike.
    is_default = (source := context.get_parameter_source("direction")) is not None and source.name == "DEFAULT"
    settings = CheckSettings(
        directions=[] if is_default else [per_objective(direction, "--direction")],
        scales=None if scales is None else per_objective(scales, "--scales"),
        formulation=formulation,
    )
    tables = named_after([baseline], table.options())
    loaded = load_plant(problem, tables, baseline)
    builder = RequestBuilder(loaded.problem, tables)
    request = builder.validate(None, settings, Context(baseline, max_moved_parts))
    reader = OptionReader(request.problem)
    options = reader.check(request.check)
    reader.limits(request)
    try:
        intake = take_in(request)
    except InvalidInputError as error:
        raise InvalidInputError([*reader.faults, *error.findings]) from None
    if reader.faults:
        raise InvalidInputError(reader.faults)
    print_notices([*loaded.notices, *builder.notices, *intake.notices, *intake.conflicts])

    count = intake.plant.objective_count
    weights = np.full(count, 1 / count) if is_default or options.directions is None else options.directions[0]
    try:
        used = export_model(intake.plant, weights, options.scales, options.formulation or Formulation.COMPACT, output)
    except OSError as error:
        raise InvalidInputError(
            [Finding(Code.INVALID_OPTION, str(output), f"cannot be written: {error.strerror}")]
        ) from None
    terms = [f"{weight:.4g} × {name} / {scale:.10g}" for weight, name, scale in zip(weights, NAMES, used, strict=False)]
    err.print(f"Wrote {plain(str(output))}, which minimises −{' + '.join(terms)}", soft_wrap=True)
