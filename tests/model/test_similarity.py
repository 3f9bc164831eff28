import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cellwright.model.problem import SimilarityMeasure
from cellwright.model.similarity import Similarity

from support import oracle


def similarity(a, b, measure="paper"):
    routes = [tuple(map(ord, a)), tuple(map(ord, b))]
    return Similarity(routes, 128, SimilarityMeasure(measure)).total(np.arange(2))


@pytest.mark.parametrize(
    ("a", "b", "measure", "expected"),
    [
        ("ABAB", "ABAB", "paper", 1),
        ("AB", "CD", "paper", 0),
        ("ABC", "CBA", "paper", 1),
        ("BFG", "FGR", "paper", (2 / 4 + 1 / 2) / 2),
        ("ABC", "ABCD", "paper", (3 / 4 + 1 + 1) / 3),
        ("ABC", "ABCD", "jaccard", 3 / 4),
        ("ABC", "CBA", "lcs", 1 / 3),
        ("AXBXC", "ABC", "lcs", 3 / 5),
        ("", "", "paper", 0),
    ],
)
def test_known_pairs(a, b, measure, expected):
    assert similarity(a, b, measure) == pytest.approx(expected)


ROUTES = st.lists(st.sampled_from([0, 1, 63, 64, 199]), max_size=14).map(tuple)


@settings(max_examples=200)
@given(st.lists(ROUTES, min_size=1, max_size=5), st.sampled_from(SimilarityMeasure))
def test_every_measure_matches_its_definition(routes, measure):
    plans = np.arange(len(routes))
    expected = [[float(oracle.similarity(a, b, measure.value)) for b in routes] for a in routes]
    assert Similarity(routes, 200, measure).of_plans(plans, plans) == pytest.approx(np.array(expected), abs=1e-14)


def test_long_routes_that_are_nearly_alike_match_the_definition():
    rng = np.random.default_rng(0)
    base = rng.integers(12, size=90)
    routes = [tuple(np.where(rng.random(90) < 0.05, 12, base)[cut:].tolist()) for cut in range(4)]
    expected = sum(oracle.similarity(a, b) for a, b in itertools.combinations(routes, 2))
    assert Similarity(routes, 13, SimilarityMeasure.PAPER).total(np.arange(4)) == pytest.approx(float(expected))


def test_totals_are_right_on_a_plant_too_large_to_remember():
    routes = list(itertools.product(range(7), repeat=4))
    members = np.arange(0, len(routes), 61)
    expected = sum(oracle.similarity(routes[a], routes[b]) for a, b in itertools.combinations(members, 2))
    assert Similarity(routes, 7, SimilarityMeasure.PAPER).total(members) == pytest.approx(float(expected))


def test_common_subsequences_carry_from_word_to_word():
    rng = np.random.default_rng(0)
    for lengths in ((62, 63), (124, 10), (200, 150)):
        a, b = (tuple(rng.integers(4, size=length).tolist()) for length in lengths)
        row = [0] * (len(b) + 1)
        for step in a:
            above, row = row, [0]
            for j, other in enumerate(b):
                row.append(above[j] + 1 if step == other else max(above[j + 1], row[j]))
        both = np.arange(2)
        assert Similarity([a, b], 4, SimilarityMeasure.LCS).of_routes(both, both)[0, 1] == row[-1] / max(lengths)
