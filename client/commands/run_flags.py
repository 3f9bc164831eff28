"""The options that solve and validate share, and the search's own."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from cellwright.client.commands.connection_flags import ConnectionFlags, setting
from cellwright.client.console import err
from cellwright.client.engines import Embedded, Engine, Remote
from cellwright.client.requests import NUMBERS_WANTED, CheckSettings, Context, SearchSettings
from cellwright.model.findings import Code, Finding, InvalidInputError, quoted
from cellwright.model.objectives import NAMES, TRANSFERS

_WEIGHTS = "W1,W2,..."


def option(flag: str, text: str, metavar: str | None, panel: str) -> Any:
    return typer.Option(flag, help=text, metavar=metavar, rich_help_panel=panel, show_default=False)


def per_objective(text: str, flag: str) -> dict[str, float]:
    """Read "1,0,0,2" or "similarity=1,investment=2"."""
    items = text.split(",")
    try:
        pairs = [item.split("=") for item in items] if "=" in text else zip(NAMES, items, strict=False)
        numbers = {name.strip(): float(number) for name, number in pairs}
    except ValueError:
        numbers = {}
    if len(numbers) != len(items) or ("=" not in text and len(items) < TRANSFERS):
        message = f"{NUMBERS_WANTED}, or names as in cost=1,time=2; not {quoted(text)}"
        raise InvalidInputError([Finding(Code.INVALID_OPTION, flag, message)])
    return numbers


@dataclass(frozen=True)
class SearchFlags:
    time_limit: Annotated[
        float | None, option("--time-limit", "Seconds to search. Default: until it stalls, 30 at most.", "S", "Search")
    ] = None
    generations: Annotated[
        int | None, option("--generations", "Generations to run. With a seed, a repeatable result.", "N", "Search")
    ] = None
    seed: Annotated[int | None, option("--seed", "Default: 0.", "N", "Search")] = None
    max_designs: Annotated[int | None, option("--max-designs", "Default: 100.", "N", "Search")] = None
    start: Annotated[Path | None, option("--start", "Designs to start from, and to beat.", "FILE", "Search")] = None
    islands: Annotated[
        int | None, option("--islands", "Parts of a generation that can run at once. Default: 8.", "N", "Search")
    ] = None
    algorithm: Annotated[str | None, option("--algorithm", "Default: memetic.", "memetic|paper", "Search")] = None
    direction_count: Annotated[
        int | None,
        option("--direction-count", "The paper's K. Default: 5, or 7 with transfers.", "K", "Search"),
    ] = None
    search_direction: Annotated[
        list[str] | None, option("--search-direction", "Search along these instead. Repeatable.", _WEIGHTS, "Search")
    ] = None
    population: Annotated[
        int | None, option("--population", "Of the paper's algorithm. Default: 50.", "N", "Search")
    ] = None
    mutation: Annotated[
        float | None, option("--mutation", "Of the paper's algorithm. Default: 0.1.", "P", "Search")
    ] = None

    def settings(self) -> SearchSettings:
        return SearchSettings(
            algorithm=self.algorithm,
            seed=self.seed,
            time_limit=self.time_limit,
            generations=self.generations,
            max_designs=self.max_designs,
            direction_count=self.direction_count,
            directions=[per_objective(text, "--search-direction") for text in self.search_direction or ()],
            population=self.population,
            mutation=self.mutation,
            starts=self.start,
            islands=self.islands,
        )


@dataclass(frozen=True)
class CheckFlags:
    check: Annotated[
        str | None, option("--check", "What to prove. Default: auto.", "auto|off|weighted|front", "Check")
    ] = None
    check_time_limit: Annotated[
        float | None, option("--check-time-limit", "Default: 25 for auto, 60 weighted, 600 front.", "S", "Check")
    ] = None
    direction: Annotated[
        list[str] | None,
        option("--direction", "Weights: similarity, cost, time, investment, transfers. Repeatable.", _WEIGHTS, "Check"),
    ] = None
    scales: Annotated[
        str | None, option("--scales", "What objectives are divided by. Default: their ranges.", "S1,S2,...", "Check")
    ] = None
    formulation: Annotated[
        str | None,
        option("--formulation", "compact, partition, column-generation, semidefinite or relaxation.", "NAME", "Check"),
    ] = None

    def settings(self) -> CheckSettings:
        return CheckSettings(
            mode=self.check,
            time_limit=self.check_time_limit,
            directions=[per_objective(text, "--direction") for text in self.direction or ()],
            scales=None if self.scales is None else per_objective(self.scales, "--scales"),
            formulation=self.formulation,
        )


@dataclass(frozen=True)
class ContextFlags:
    prefer: Annotated[
        str | None, option("--prefer", "Weights for the recommendation, or as cost=1,time=2.", _WEIGHTS, "Choosing")
    ] = None
    baseline: Annotated[
        Path | None, option("--baseline", "Today's layout, to state each change from.", "FILE", "Choosing")
    ] = None
    max_moved_parts: Annotated[
        int | None, option("--max-moved-parts", "Most parts that may leave today's cell.", "N", "Choosing")
    ] = None
    label: Annotated[str | None, option("--label", "Names the request in the server's log.", "TEXT", "Server")] = None

    def context(self) -> Context:
        prefer = None if self.prefer is None else per_objective(self.prefer, "--prefer")
        return Context(self.baseline, self.max_moved_parts, prefer, self.label)


@dataclass(frozen=True)
class WorkerFlags:
    workers: Annotated[int | None, setting("--workers", "Cores to use. Default: all.", "Workers", metavar="N")] = None
    scheduler: Annotated[
        str | None, setting("--scheduler", "Spread the work over this Dask cluster.", "Workers", metavar="ADDRESS")
    ] = None


@contextmanager
def open_engine(workers: WorkerFlags, connection: ConnectionFlags) -> Iterator[Engine]:
    if connection.server is None:
        yield Embedded(workers.workers, workers.scheduler, connection.timeout, catch_interrupt=True)
        return
    if workers != WorkerFlags():
        err.print("note: --workers and --scheduler have no effect here; the server has its own", style="dim")
    with connection.client() as client:
        yield Remote(client, connection.timeout, catch_interrupt=True)
