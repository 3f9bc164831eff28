import itertools

import numpy as np
import pytest
from make_plant import make_plant

from cellwright.exact.column_generation.price_bounds import bound_prices
from cellwright.exact.column_generation.pricing import Pricer
from cellwright.exact.column_generation.restricted_master import Multipliers
from cellwright.exact.goal import goal_of
from cellwright.exact.instance import build_instance
from cellwright.exact.linking_rows import linking_rows
from cellwright.exact.ranges import objective_ranges
from cellwright.model.execution import Deadline

from support.examples import plant_of

# The search branches on machines where they weigh much, and on plans alone where they weigh nothing.
WEIGHTS = [[0.25, 0.25, 0.25, 0.25], [0.1, 0.05, 0.05, 0.8], [0, 0, 0, 1], [0.8, 0.1, 0.1, 0]]


@pytest.mark.parametrize("seed", range(8))
def test_the_price_bound_holds_for_any_multipliers_wherever_it_is_cut_short(seed):
    plant, random = plant_of(make_plant(10, 6 if seed < 4 else 14, 2, seed)), np.random.default_rng(seed)
    instance = build_instance(plant, ranges := objective_ranges(plant))
    goal = goal_of(ranges, np.array(WEIGHTS[seed % 4]), ranges.scales)
    pricer = Pricer(instance, goal, linking_rows(instance, goal))
    multipliers = Multipliers(random.normal(0, 0.02, plant.part_count), np.zeros(0))

    options = [[-1, *range(a, b)] for a, b in itertools.pairwise(plant.plan_start)]
    picks = np.stack(np.meshgrid(*options), axis=-1).reshape(-1, plant.part_count)
    holds = 1.0 * (picks[:, plant.plan_part] == np.arange(plant.plan_count))
    prices = pricer.prices(multipliers, 0)
    costs = (
        holds @ prices.plan
        - ((holds @ prices.pair) * holds).sum(axis=1) / 2
        + instance.top_units(holds > 0) @ prices.unit
    )
    sizes = np.flatnonzero(pricer.possible[0])
    cheapest = np.array([costs[holds.sum(axis=1) == size].min() for size in sizes])

    for polls in (0, 2, 1000):
        clock = itertools.count()
        deadline = Deadline(cancelled=lambda clock=clock, polls=polls: next(clock) >= polls)
        proof = bound_prices(pricer, multipliers, np.full(pricer.possible.shape, np.inf), deadline)
        assert (proof.table[0, sizes] <= cheapest + 1e-12).all()
    for size, least in zip(sizes, cheapest, strict=True):
        listed = pricer.search(prices, size, least + 0.03, Deadline(), most=100_000)
        same_size = np.sort(costs[holds.sum(axis=1) == size])
        assert np.sort(listed.prices) == pytest.approx(same_size[same_size < least + 0.03])
        assert listed.floor <= same_size[len(listed.prices)] + 1e-12
