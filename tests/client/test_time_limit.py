import pytest

from cellwright.client.engines import Embedded
from cellwright.client.time_limit import search_seconds

from support.commands import cellwright
from support.examples import EXAMPLES


@pytest.mark.parametrize(
    ("limit", "reading", "parts", "seconds"),
    [(1, 0.05, 100_000, 1), (60, 0.8, 1_000_000, 52), (60, 30, 5_000_000, 40), (-1, 30, 0, -1)],
)
def test_only_long_reading_and_writing_shorten_the_search(limit, reading, parts, seconds):
    assert search_seconds(limit, reading, parts) == pytest.approx(seconds)


@pytest.mark.parametrize(("flags", "seconds"), [(["--json"], 200), ([], 300)])
def test_solve_keeps_back_time_only_for_what_it_will_write(monkeypatch, flags, seconds):
    limits, solve = [], Embedded.solve

    def noting(engine, request, observer):
        limits.append(request.search.time_limit_seconds)
        return solve(engine, request, observer)

    monkeypatch.setattr(Embedded, "solve", noting)
    monkeypatch.setattr("cellwright.client.time_limit._SECONDS_A_PART", 1)
    quick = ("--generations", 1, "--check", "off")
    assert cellwright("solve", EXAMPLES / "paper-2.json", "--time-limit", 300, *quick, *flags).code == 0
    assert limits == [seconds]
