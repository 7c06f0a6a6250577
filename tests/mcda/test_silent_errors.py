"""Input on which other tools give a wrong ranking in silence. Ours must be right, or name the cause."""

import numpy as np
import pandas as pd
import pytest

import mcda
from mcda import DecisionError, maximise, minimise
from mcda.methods import METHOD_NAMES
from tests.mcda.tables import rank_most, scores_of, table


@pytest.mark.parametrize("criterion", [minimise("x"), maximise("x")])
def test_ratio_scores_refuse_negative_values(criterion):
    with pytest.raises(DecisionError, match=r"variant '1' has -5.*range scale"):
        scores_of(criterion, [-1, -5], scale="ratio")


def test_ratio_scores_refuse_a_zero_cost():
    with pytest.raises(DecisionError, match=r"variant '0' has 0.*range scale"):
        scores_of(minimise("x"), [0, 5], scale="ratio")


@pytest.mark.parametrize(
    ("column", "cause"),
    [
        ([1.0, np.nan], "is missing"),
        (pd.array([1, None], dtype="Int64"), "is missing"),
        (np.array([1, None], dtype=object), "is missing"),
        ([1.0, np.inf], "is inf"),
        ([1.0, 1e300], "cannot be scored"),
    ],
)
def test_a_missing_or_endless_value_names_its_cell(column, cause):
    with pytest.raises(DecisionError, match=f"'x' for variant 'B'.*{cause}"):
        mcda.rank(pd.DataFrame({"x": column}, ["A", "B"]), [maximise("x")])


def test_text_is_not_taken_for_a_number():
    with pytest.raises(DecisionError, match="Variant 'B': 'a' holds '1,5'"):
        rank_most(table(A=[1], B=["1,5"]))


def test_rounding_noise_breaks_no_tie():
    ranking = rank_most(table(A=[0.1, 0.2, 0.3], B=[0.3, 0.2, 0.1], C=[0, 0, 0.1]), fixed=(0, 1))
    assert ranking.ranks.tolist() == [1, 1, 3]
    assert ranking.winners == ("A", "B")


@pytest.mark.parametrize("method", METHOD_NAMES)
def test_rounding_noise_in_the_values_is_not_blown_up(method):
    assert rank_most(table(A=[0.1 + 0.2, 1], B=[0.3, 1]), method=method).ranks.tolist() == [1, 1]


def test_of_joint_winners_a_dominated_one_is_never_named_first():
    assert rank_most(table(A=[1, 0], B=[1, 1], C=[0, 1]), [1, 0]).winners == ("B", "A")


@pytest.mark.parametrize("direction", ["Max", "maximum", 1, ""])
def test_an_unknown_direction_is_not_read_as_min(direction):
    with pytest.raises(DecisionError, match="Write 'min' or 'max'"):
        mcda.Criterion("x", direction)


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ({"a": -1, "b": 2}, "weight of 'a' is -1"),
        ({"a": np.nan, "b": 2}, "weight of 'a' is nan"),
        ({"a": 0, "b": 0}, "all zero"),
        ({"a": 1}, "no weight for 'b'"),
        ({"a": 1, "b": 1, "B": 1}, "Did you mean 'b'"),
        (pd.Series([1, 2, 3], ["a", "b", "a"]), "more than one weight"),
        ([1, 2], "by name"),
    ],
)
def test_unsound_weights_are_refused(weights, message):
    with pytest.raises(DecisionError, match=message):
        mcda.rank(table(A=[1, 2], B=[2, 1]), [maximise("a"), maximise("b")], weights)


def test_duplicate_names_are_refused():
    variants = table(A=[1, 2], B=[2, 1])
    with pytest.raises(DecisionError, match="More than one variant is named 'A'"):
        rank_most(variants.set_axis(["A", "A"]))
    with pytest.raises(DecisionError, match="more than one column named 'a'"):
        mcda.rank(variants.set_axis(["a", "a"], axis=1), [maximise("a")])
    with pytest.raises(DecisionError, match="name 'a' more than once"):
        mcda.rank(variants, [maximise("a"), minimise("a")])


def test_vikor_with_all_regrets_equal():
    ranking = rank_most(table(A=[1, 0, 1], B=[0, 1, 0], C=[1, 1, 0]), method="vikor")
    assert ranking.score.tolist() == pytest.approx([0, 0.5, 0])


@pytest.mark.parametrize("scale", ["range", "ratio"])
@pytest.mark.parametrize("constant", [0, 7])
@pytest.mark.parametrize("method", METHOD_NAMES)
def test_a_constant_column_scores_one_and_decides_nothing(method, constant, scale):
    variants = table(A=[constant, 3], B=[constant, 1], C=[constant, 2])
    ranking = mcda.rank(variants, [minimise("a"), minimise("b")], method=method, scale=scale)
    assert ranking.ranks.tolist() == [3, 1, 2]
    assert ranking.scores["a"].tolist() == [1, 1, 1]
    assert "same 'a'" in ranking.warnings[0]


@pytest.mark.parametrize("method", METHOD_NAMES)
def test_a_lone_variant_wins_with_a_warning(method):
    ranking = rank_most(table(A=[1, 2]), method=method)
    assert np.isfinite(ranking.score["A"])
    assert "only admissible variant" in ranking.warnings[0]


def test_a_zero_wipes_out_a_product_only_where_it_has_weight():
    variants = table(A=[0, 4], B=[1, 1])
    assert rank_most(variants, [0, 1], method="product").score.tolist() == pytest.approx([1, 0.25])
    wiped = rank_most(variants, [0.001, 1], method="product")
    assert wiped.score["A"] == 0
    assert "product is 0 for 'A'" in wiped.warnings[0]


def test_a_range_fixed_at_zero_does_not_stop_the_product():
    assert scores_of(minimise("x", best=0, worst=100), [10, 40], method="product") == pytest.approx([1, 0.25])


def test_nothing_to_rank_is_refused():
    with pytest.raises(DecisionError, match="no variants"):
        rank_most(table(A=[1]).iloc[:0])
    with pytest.raises(DecisionError, match="no criteria"):
        mcda.rank(table(A=[1]), [])


def test_the_input_is_neither_changed_nor_shared():
    variants = table(A=[1.0, 2.0], B=[2.0, 1.0])
    ranking = rank_most(variants)
    assert variants.equals(table(A=[1.0, 2.0], B=[2.0, 1.0]))
    variants.iloc[0, 0] = 9.0
    assert ranking.values.iloc[0, 0] == 1
