"""Weights from one expert's answer, against published examples and sums done on paper."""

import math
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest

from mcda.errors import DecisionError
from mcda.weights import (
    circular_triads,
    consistency,
    pair_table,
    weights_from_pairs,
    weights_from_points,
    weights_from_ranking,
    weights_from_saaty,
)
from mcda.weights.pairs import consistence
from mcda.weights.points import weights_for_ranges

NAN = math.nan


def square(rows, names="abcdefg"):
    names = list(names)[: len(rows)]
    return pd.DataFrame(rows, index=names, columns=names)


def in_order(names):
    return pair_table((first, second, 1) for first, second in combinations(names, 2))


def test_ranking_of_shchavelev_and_fedorov_1988():
    weights = weights_from_ranking(["cost", "quality", "nature"])
    assert weights.to_dict() == pytest.approx({"cost": 6 / 11, "quality": 3 / 11, "nature": 2 / 11})
    assert weights.round(2).tolist() == [0.55, 0.27, 0.18]


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        pytest.param("reciprocal", [0.48, 0.24, 0.16, 0.12], id="stillwell-1981-reciprocal"),
        pytest.param("sum", [0.4, 0.3, 0.2, 0.1], id="stillwell-1981-sum"),
        pytest.param("centroid", [0.5208, 0.2708, 0.1458, 0.0625], id="barron-barrett-1996"),
    ],
)
def test_rules_for_four_places(rule, expected):
    assert weights_from_ranking(list("abcd"), rule=rule).tolist() == pytest.approx(expected, abs=5e-5)


@pytest.mark.parametrize("places", [(1, 1, 3), (1, 1, 2), (1.5, 1.5, 3), (2, 2, 3)])
def test_tied_criteria_share_the_weight_of_their_places(places):
    expected = [4.5 / 11, 4.5 / 11, 2 / 11]
    assert weights_from_ranking(dict(zip("abc", places, strict=True))).tolist() == pytest.approx(expected)
    assert weights_from_ranking([("a", "b"), "c"]).tolist() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("ranking", "message"),
    [
        ([], "No criterion"),
        ("cost", "is a list"),
        (["a", "b", "a"], "'a' is named more than once"),
        ({"a": 1, "b": 3}, "'b' has 3.*--form points"),
        ({"a": 0, "b": 1}, "'a' has 0"),
        ({"a": 1, "b": NAN}, "place of 'b' is missing"),
        ({"a": 1, "b": "two"}, "not a number"),
    ],
)
def test_bad_rankings_are_refused(ranking, message):
    with pytest.raises(DecisionError, match=message):
        weights_from_ranking(ranking)


def test_unknown_conventions_are_refused():
    with pytest.raises(DecisionError, match="no rule 'roc'"):
        weights_from_ranking(["a", "b"], rule="roc")
    with pytest.raises(DecisionError, match=r"0, 0\.5 or 1, not 2"):
        weights_from_pairs(in_order("ab"), diagonal=2)


def test_one_criterion_takes_all_the_weight():
    assert weights_from_ranking(["a"]).tolist() == [1]
    assert weights_from_pairs(square([[NAN]]), diagonal=0).tolist() == [1]
    assert weights_from_saaty(square([[1]])).tolist() == [1]


def test_swing_points_and_a_doubled_range():
    weights = weights_from_points({"a": 100, "b": 60, "c": 40})
    assert weights.tolist() == pytest.approx([0.5, 0.3, 0.2])
    assert weights_for_ranges(weights, {"a": 2}).tolist() == pytest.approx([0.66667, 0.2, 0.13333], abs=5e-6)


@pytest.mark.parametrize(
    ("points", "message"),
    [
        ({"a": 5, "b": -1}, "'b' are negative"),
        ({"a": 0, "b": 0}, "0 points"),
        ({"a": math.inf}, "'a' is missing"),
    ],
)
def test_bad_points_are_refused(points, message):
    with pytest.raises(DecisionError, match=message):
        weights_from_points(points)


@pytest.mark.parametrize(
    ("names", "diagonal", "expected"),
    [
        ("abc", 0.5, [5 / 9, 3 / 9, 1 / 9]),
        ("abc", 1, [1 / 2, 1 / 3, 1 / 6]),
        ("abc", 0, [2 / 3, 1 / 3, 0]),
        ("abcd", 0, [1 / 2, 1 / 3, 1 / 6, 0]),
        ("abcd", 0.5, [0.4375, 0.3125, 0.1875, 0.0625]),
        ("abcd", 1, [0.4, 0.3, 0.2, 0.1]),
    ],
)
def test_tournament_table_under_each_diagonal(names, diagonal, expected):
    assert weights_from_pairs(in_order(names), diagonal=diagonal).tolist() == pytest.approx(expected)


def test_either_triangle_and_any_column_order_will_do():
    upper = square([[NAN, 1, 0.5], [NAN, NAN, 0], [NAN, NAN, NAN]])
    lower = square([[1, None, None], [0, 1, None], [0.5, 1, 1]])
    before = upper.copy()
    for table in (upper, lower, upper[["c", "a", "b"]]):
        assert weights_from_pairs(table).to_dict() == pytest.approx({"a": 4 / 9, "b": 1 / 9, "c": 4 / 9})
    pd.testing.assert_frame_equal(upper, before)


def test_contradictory_and_missing_answers_are_named_together():
    with pytest.raises(DecisionError) as error:
        weights_from_pairs(square([[NAN, 1, NAN], [1, NAN, 1], [NAN, NAN, NAN]]))
    assert "'a' against 'b' is 1 while 'b' against 'a' is 1" in str(error.value)
    assert "no answer for 'a' against 'c'" in str(error.value)


def test_of_two_contradictory_answers_the_last_does_not_win():
    with pytest.raises(DecisionError, match="contradict"):
        pair_table([("a", "b", 1), ("a", "b", 0)])
    assert pair_table([("a", "b", 1), ("a", "b", 1), ("b", "a", 0)]).loc["b", "a"] == 0


def test_ratios_and_pair_answers_are_not_taken_for_each_other():
    with pytest.raises(DecisionError, match=r"'a' against 'b' is 3.*--form saaty"):
        weights_from_pairs(square([[1, 3], [1 / 3, 1]]))
    with pytest.raises(DecisionError, match=r"'b' against 'a' is 0.*--form pairs"):
        weights_from_saaty(in_order("ab"))


def test_dog_table_of_kendall_and_babington_smith_1940():
    rows = ["011011", "000110", "010111", "100000", "000101", "010100"]
    table = square([[int(cell) for cell in row] for row in rows])
    triads = circular_triads(table)
    assert len(triads) == 5
    assert all(
        table.loc[a, b] == table.loc[b, c] == table.loc[c, a] == 1 for a, b, c in (t.criteria for t in triads)
    )
    assert consistence(table) == pytest.approx(0.375)


def test_13_of_the_27_triples_are_consistent():
    pairs = list(combinations("abc", 2))
    found = [
        circular_triads(pair_table((*pair, answer) for pair, answer in zip(pairs, answers, strict=True)))
        for answers in product((0, 0.5, 1), repeat=3)
    ]
    assert sorted(map(len, found)) == [0] * 13 + [1] * 14
    assert sum(triads[0].strict for triads in found if triads) == 2


def test_a_table_of_ties_has_no_triads_and_no_zeta():
    table = square(np.full((4, 4), 0.5))
    assert circular_triads(table) == ()
    assert consistence(table) is None


def test_triads_in_words():
    (circle,) = circular_triads(pair_table([("a", "b", 1), ("b", "c", 1), ("c", "a", 1)]))
    (tied,) = circular_triads(pair_table([("a", "b", 0.5), ("b", "c", 0.5), ("c", "a", 1)]))
    assert str(circle) == "a over b, b over c, yet c over a"
    assert tied.describe({"a": "Cost"}) == "Cost level with b, b level with c, yet c over Cost"


def test_drinks_of_saaty_2008():
    table = square(
        [
            [1, 9, 5, 2, 1, 1, 1 / 2],
            [1 / 9, 1, 1 / 3, 1 / 9, 1 / 9, 1 / 9, 1 / 9],
            [1 / 5, 3, 1, 1 / 3, 1 / 4, 1 / 3, 1 / 9],
            [1 / 2, 9, 3, 1, 1 / 2, 1, 1 / 3],
            [1, 9, 4, 2, 1, 2, 1 / 2],
            [1, 9, 3, 1, 1 / 2, 1, 1 / 3],
            [2, 9, 9, 3, 2, 3, 1],
        ]
    )
    assert weights_from_saaty(table).tolist() == pytest.approx(
        [0.177, 0.019, 0.042, 0.116, 0.19, 0.129, 0.327], abs=6e-4
    )
    assert consistency(table).ratio == pytest.approx(0.022, abs=6e-4)


def test_consistency_ratio_under_other_random_indices():
    table = pair_table([("a", "b", 3), ("a", "c", 5), ("b", "c", 3)], form="saaty")
    assert consistency(table).eigenvalue == pytest.approx(3.03851, abs=5e-6)
    assert consistency(table, random_index=0.58).ratio == pytest.approx(0.03320, abs=5e-6)
    assert consistency(table, random_index=(2.7699 * 3 - 4.3513 - 3) / 2).ratio == pytest.approx(
        0.04018, abs=5e-6
    )


@pytest.mark.parametrize("count", [5, 17])
def test_a_slip_in_consistent_ratios_is_the_worst_misfit(count):
    true = np.linspace(4, 1, count)
    table = square(true[:, None] / true, [f"c{i}" for i in range(count)])
    assert weights_from_saaty(table).tolist() == pytest.approx((true / true.sum()).tolist(), rel=2e-2)
    table.iloc[0, -1], table.iloc[-1, 0] = 1 / 9, 9
    found = consistency(table)
    assert (found.misfits[0].first, found.misfits[0].second, found.misfits[0].given) == (
        f"c{count - 1}",
        "c0",
        9,
    )
    assert found.acceptable == (count == 17)


def test_rounded_reciprocals_are_read_as_exact():
    exact = weights_from_saaty(square([[1, 3, 8], [1 / 3, 1, 7], [1 / 8, 1 / 7, 1]]))
    for rows in (
        [[1, 3, 8], [0.33, 1, 7], [0.13, 0.14, 1]],
        [[1, NAN, NAN], [0.33, 1, NAN], [0.12, 0.143, 1]],
    ):
        assert weights_from_saaty(square(rows)).tolist() == pytest.approx(exact.tolist(), abs=1e-12)
    with pytest.raises(DecisionError, match="reciprocals"):
        weights_from_saaty(square([[1, 3], [3, 1]]))
