import numpy as np

from cellwright.report.text.staircase import staircase_table, steps_of
from cellwright.v1.design_pb2 import Design


def designs_at(points):
    return {str(n): Design(objectives={"transfers": t, "investment": i}) for n, (t, i) in enumerate(points)}


def test_the_last_step_that_saves_more_than_a_move_costs_is_the_cheapest_in_all():
    random = np.random.default_rng(0)
    for _ in range(50):
        points = random.integers(0, 30, (random.integers(1, 25), 2))
        columns = {column.title: column.values for column in staircase_table(designs_at(points), None).columns}
        for move_cost in (0.013, 0.31, 1.01, 2.7, 99):
            paying = [row for row, saving in enumerate(columns["Saved per move"]) if saving and saving > move_cost]
            totals = points @ [move_cost, 1]
            assert totals[int(columns["Design"][max(paying, default=0)])] == totals.min()


def test_float_noise_makes_no_step_and_a_tie_goes_to_the_recommended_design():
    assert steps_of(designs_at([(0, 0.1 + 0.2), (5, 0.3), (9, 0.1), (9, 0.1)]), "3") == ["0", "3"]


def test_a_shortened_staircase_keeps_its_ends_and_the_best_buys():
    designs = designs_at([(n, 1000 - n - 100 * (n >= 7) - 50 * (n == 39)) for n in range(40)])
    table = staircase_table(designs, None, 5)
    assert (len(table), table.count) == (5, 40)
    assert {"0", "7", "39"} <= set(table.columns[0].values)
