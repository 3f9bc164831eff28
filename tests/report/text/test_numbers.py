import pytest
from hypothesis import given
from hypothesis import strategies as st

from cellwright.report.text.numbers import format_column, format_growth, format_number, format_share, format_weighted


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0, "0"),
        (-0.0, "0"),
        (52966.0, "52,966"),
        (6662350.989999989, "6,662,351"),
        (37.123456, "37.12"),
        (2.5, "2.5"),
        (0.1 + 0.2, "0.3"),
        (0.00123456, "0.001235"),
        (-1234.5678, "-1,235"),
        (1e12, "1,000,000,000,000"),
        (3e-12, "3e-12"),
        (1.23456e24, "1.235e+24"),
        (float("inf"), "inf"),
    ],
)
def test_a_number_keeps_its_whole_digits_and_four_significant_ones(value, text):
    assert format_number(value) == text


@pytest.mark.parametrize(
    ("values", "texts"),
    [
        ([], []),
        ([1.5, 20], ["1.5", "20.0"]),
        ([37.1231, 37.1234], ["37.1231", "37.1234"]),
        ([1e9 + 0.25, 1e9 + 0.33], ["1,000,000,000.2", "1,000,000,000.3"]),
        ([0.001, 5000], ["0.001", "5,000.000"]),
        ([0.3, 0.1 + 0.2], ["0.3", "0.3"]),
        ([-1e-17, 0.25], ["0.0000", "0.2500"]),
    ],
)
def test_a_column_shares_its_decimals_and_has_enough_of_them(values, texts):
    assert format_column(values) == texts


@given(st.lists(st.integers(1, 10**9), unique=True, max_size=20), st.integers(-3, 3))
def test_different_values_never_look_alike_or_like_zero(steps, exponent):
    texts = format_column([step * 10.0**exponent for step in steps])
    shown = [float(text.replace(",", "")) for text in texts]
    assert len(set(shown)) == len(steps)
    assert 0 not in shown


def test_rounding_never_makes_a_gap_zero_or_a_share_nothing_or_whole():
    assert [format_weighted(gap) for gap in (0, 0.00002, 0.0312)] == ["0.0000", "0.00002", "0.0312"]
    shares = {1: "100%", 0.99996: ">99.9%", 0.5: "50%", 0.009: "0.9%", 0.0004: "0.04%", 1e-7: "<0.01%", 0: "0%"}
    assert {share: format_share(share) for share in shares} == shares


def test_headroom_is_never_rounded_up():
    assert [format_growth(value) for value in (0, 0.0199, 0.25, 1 / 0.8 - 1, 12.349)] == [
        "0%",
        "1.9%",
        "25%",
        "25%",
        "1,234%",
    ]
