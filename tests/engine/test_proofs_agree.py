import numpy as np
from hypothesis import given, settings

from cellwright.engine.checking import run_check
from cellwright.exact.options import CheckOptions, Mode
from cellwright.model.front import points_of

from support import oracle, tiny
from support.calls import inline_call
from support.searching import searched


@settings(max_examples=60)
@given(tiny.plants_with_rules())
def test_the_search_the_exact_front_and_brute_force_agree(plant):
    truth = np.array(oracle.true_front(plant)).reshape(-1, 4)
    designs = searched(plant, max_generations=6).designs
    check = run_check(plant, designs, CheckOptions(Mode.FRONT), inline_call())
    assert len(designs) == len(truth)
    assert all(np.isclose(truth, point, rtol=1e-9, atol=0).all(axis=1).any() for point in points_of(designs, 4))
    assert (check.status, check.missing_designs) == ("optimal" if designs else "infeasible", ())
