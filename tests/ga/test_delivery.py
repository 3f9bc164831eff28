from types import SimpleNamespace

import numpy as np
import pytest

from cellwright.ga import delivery
from cellwright.model import execution
from cellwright.model.execution import Deadline
from cellwright.model.front import points_of, recommend

from support.examples import plant_of
from support.searching import searched


@pytest.fixture
def slow_writer(monkeypatch):
    """A clock that stands still, but for the minute that writing a design takes once the search has ended."""
    clock = SimpleNamespace(now=0.0)
    for module in (delivery, execution):
        monkeypatch.setattr(module, "time", SimpleNamespace(monotonic=lambda: clock.now, thread_time=lambda: 0))
    real_subset = delivery.best_subset

    def subset(*arguments):
        clock.step = 60.0
        return real_subset(*arguments)

    def write(design):
        clock.now += getattr(clock, "step", 0.0)

    monkeypatch.setattr(delivery, "best_subset", subset)
    return write


def test_the_callers_time_limit_never_costs_designs(slow_writer):
    result = searched(plant_of("plant-60"), prepare=slow_writer, time_limit=1, max_generations=4, arrived=0.0)
    assert (len(result.designs), result.too_late) == (100, 0)


def test_a_deadline_keeps_each_objectives_best_and_the_recommended_design_first(slow_writer):
    plant, preference = plant_of("plant-60"), np.array([0.1, 0.2, 0.3, 0.4])
    options = {"max_generations": 4, "preference": preference, "arrived": 0.0}
    short = searched(plant, deadline=Deadline(at=30), prepare=slow_writer, **options)
    kept, whole = points_of(short.designs), points_of(searched(plant, **options).designs)
    assert len(kept) <= 5
    assert short.too_late == 100 - len(kept)
    assert kept.min(axis=0).tolist() == whole.min(axis=0).tolist()
    assert whole[recommend(whole, preference)].tolist() in kept.tolist()
