import pandas as pd
import pytest

import mcda
from mcda import DecisionError, aim_at, maximise, minimise
from mcda.groups import criterion_weights, weights_by_group
from tests.mcda.tables import rank_most, scores_of, table

GRADES = ["poor", "fair", "good"]


@pytest.mark.parametrize(
    ("criterion", "values", "expected"),
    [
        (minimise("x"), [10, 20, 50], [1, 0.75, 0]),
        (maximise("x"), [-10, 0, 30], [0, 0.25, 1]),
        (minimise("x", scale="ratio"), [10, 20, 50], [1, 0.5, 0.2]),
        (maximise("x", scale="ratio"), [0, 20, 50], [0, 0.4, 1]),
        (minimise("x", scale="ratio", best=5), [10, 20], [0.5, 0.25]),
        (minimise("x", worst=100, best=0), [10, 20], [0.9, 0.8]),
        (maximise("x", worst=0), [10, 20], [0.5, 1]),
        (maximise("x", worst=0, best=10), [4, 4], [0.4, 0.4]),
        (maximise("x", curve=[(0, 0), (10, 0.8), (30, 1)]), [5, 10, 20], [0.4, 0.8, 0.9]),
        (maximise("x", curve=[(20, 0), (0, 0), (10, 1)]), [5, 10, 18], [0.5, 1, 0.2]),
        (aim_at("x", 10), [6, 11, 12], [0, 0.75, 0.5]),
        (aim_at("x", 10, worst=20), [6, 11, 12], [0.6, 0.9, 0.8]),
        (maximise("x", words=GRADES), ["Good ", "fair"], [1, 0.5]),
        (minimise("x", words=["low", "medium", "high"]), ["low", "high"], [1, 0]),
        (maximise("x", words=GRADES, curve=[(1, 0), (2, 0.8), (3, 1)]), GRADES, [0, 0.8, 1]),
    ],
)
def test_scores_worked_out_on_paper(criterion, values, expected):
    assert scores_of(criterion, values) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("criterion", "expected"),
    [
        (maximise("x", worst=0, best=10), [0.5, 1.2]),
        (maximise("x", curve=[(0, 0), (5, 0.8), (10, 1)]), [0.8, 1.08]),
        (aim_at("x", 6, worst=2), [0.75, -0.5]),
    ],
)
def test_a_value_beyond_a_fixed_scale_is_extrapolated_and_flagged(criterion, expected):
    ranking = mcda.rank(pd.DataFrame({"x": [5, 12]}, ["in", "out"]), [criterion])
    assert ranking.score.tolist() == pytest.approx(expected)
    assert "outside its fixed scale for 'out'" in ranking.warnings[0]


def test_open_scales_let_a_dominated_newcomer_reverse_the_ranks_and_fixed_ones_do_not():
    two, three = table(A=[100, 40], B=[80, 60]), table(A=[100, 40], B=[80, 60], C=[20, 40])
    assert rank_most(two, [0.6, 0.4]).score.tolist() == pytest.approx([0.6, 0.4])
    assert rank_most(three, [0.6, 0.4]).score.tolist() == pytest.approx([0.6, 0.85, 0])
    for variants in (two, three):
        assert rank_most(variants, [0.6, 0.4], fixed=(0, 100)).score.tolist()[:2] == pytest.approx(
            [0.76, 0.72]
        )


def test_other_variants_are_evaluated_on_the_frozen_scales():
    ranking = rank_most(table(A=[100, 40], B=[80, 60]), [0.6, 0.4])
    assert ranking.evaluate(table(C=[90, 80]))["C"] == pytest.approx(0.6 * 0.5 + 0.4 * 2)


def test_a_tiny_difference_blown_up_by_range_scaling_is_flagged():
    variants = table(A=[1000, 1], B=[1001, 9])
    (warning,) = rank_most(variants).warnings
    assert "'a' differs by only 0.1 %" in warning
    assert rank_most(variants, scale="ratio").warnings == ()


def test_limits_exclude_before_scoring_and_say_which():
    variants = table(A=[10, 1, 0], B=[20, 2, 0], C=[0.1 + 0.2, 3, 0], D=[90, 4, 7])
    criteria = [minimise("a", least=0.3, most=20, unit="M"), maximise("b", least=2)]
    ranking = mcda.rank(variants, criteria, limits=[mcda.Limit("c", most=5)])
    assert ranking.excluded.to_dict() == {
        "A": "b is 1, below the limit of 2",
        "D": "a is 90 M, above the limit of 20 M; c is 7, above the limit of 5",
    }
    assert ranking.score.to_dict() == pytest.approx({"B": 0, "C": 1})


def test_a_limit_may_be_a_word():
    ranking = mcda.rank(pd.DataFrame({"x": GRADES}), [maximise("x", words=GRADES, least="fair")])
    assert ranking.excluded.tolist() == ["x is poor, below the limit of fair"]


def test_limits_that_exclude_everything_are_named():
    with pytest.raises(DecisionError, match=r"exclude every variant.*above the limit of 0"):
        mcda.rank(table(A=[1], B=[2]), [minimise("a", most=0)])


def test_dominated_variants_are_marked_and_twins_are_not():
    ranking = rank_most(table(A=[3, 1], B=[3, 1], C=[2, 1], D=[1, 5]))
    assert ranking.dominated.tolist() == [False, False, True, False]
    assert (ranking.dominator("C"), ranking.dominator("D")) == ("A", None)


def test_a_criterion_may_be_called_score():
    ranking = mcda.rank(pd.DataFrame({"score": [1, 2], "b": [2, 1]}), [maximise("score"), maximise("b")])
    assert ranking.table.loc[0, ["l_score", "score"]].tolist() == [0, 0.5]


GROUPED = [minimise("cost"), *(minimise(name, group="nature") for name in ("fish", "birds", "land"))]


@pytest.mark.parametrize(
    ("weights", "expected"),
    [
        (None, [1 / 2, 1 / 6, 1 / 6, 1 / 6]),
        ({"cost": 1, "nature": 3}, [0.25] * 4),
        ({"cost": 3, "nature": 2, "fish": 20, "birds": 10, "land": 10}, [0.6, 0.2, 0.1, 0.1]),
        ({"cost": 4, "fish": 3, "birds": 2, "land": 1}, [0.4, 0.3, 0.2, 0.1]),
    ],
)
def test_groups_are_weighted_before_their_members(weights, expected):
    assert criterion_weights(GROUPED, weights).tolist() == pytest.approx(expected)


def test_weights_within_a_group_must_be_complete_and_its_own():
    top = {"cost": 1, "nature": 1}
    within = {"nature": {"fish": 2, "birds": 1, "land": 1}}
    assert weights_by_group(GROUPED, top, within).tolist() == pytest.approx([0.5, 0.25, 0.125, 0.125])
    with pytest.raises(DecisionError, match="no weight for 'birds' and 'land'"):
        weights_by_group(GROUPED, top, {"nature": {"fish": 1}})
    with pytest.raises(DecisionError, match="Did you mean 'nature'"):
        weights_by_group(GROUPED, top, {"natur": {"fish": 1}})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"worst": 0, "best": 10}, "less is better"),
        ({"worst": float("nan")}, "finite"),
        ({"curve": [(0, 0), (1, 1)]}, "against the direction"),
        ({"curve": [(0, 100), (1, 0)]}, "between 0 and 1"),
        ({"curve": [(1, 1), (1, 0)]}, "different finite value"),
        ({"words": ["low", "Low"]}, "different words"),
        ({"words": GRADES, "scale": "ratio"}, "Leave out 'scale'"),
        ({"words": GRADES, "most": "godo"}, "Did you mean 'good'"),
        ({"least": 5, "most": 1}, "Swap"),
        ({"scale": "rnage"}, "'range' or 'ratio'"),
    ],
)
def test_a_criterion_that_contradicts_itself_is_refused(options, message):
    with pytest.raises(DecisionError, match=message):
        minimise("x", **options)


def test_one_fixed_end_beyond_all_variants_is_refused_rather_than_reversing_the_order():
    with pytest.raises(DecisionError, match="Fix both"):
        scores_of(maximise("x", worst=10), [1, 2])


def test_an_unknown_word_is_named_with_its_variant():
    with pytest.raises(DecisionError, match=r"Variant 'B': 'godo'.*Did you mean 'good'"):
        mcda.rank(table(A=["fair"], B=["godo"]), [maximise("a", words=GRADES)])


def test_where_variants_agree_only_a_fixed_scale_keeps_its_score():
    for criterion, score in ((minimise("x"), 1), (minimise("x", worst=10, best=0), 0.2)):
        ranking = mcda.rank(pd.DataFrame({"x": [8, 8]}), [criterion])
        assert ranking.score.tolist() == pytest.approx([score, score])
        assert f"all score {score} on it" in ranking.warnings[0]


@pytest.mark.parametrize(
    ("ends", "weight", "method", "is_flagged"),
    [
        ({"best": 102}, 1, "index", True),
        ({"worst": 0}, 1, "index", False),
        ({}, 0, "index", False),
        ({}, 1, "topsis", False),
    ],
)
def test_a_tiny_difference_is_flagged_only_where_it_is_blown_up(ends, weight, method, is_flagged):
    variants = pd.DataFrame({"x": [100, 101], "y": [2, 1]})
    criteria = [maximise("x", **ends), maximise("y")]
    ranking = mcda.rank(variants, criteria, {"x": weight, "y": 1}, method=method)
    assert any("tiny difference" in warning for warning in ranking.warnings) == is_flagged


@pytest.mark.parametrize(("value", "shown"), [(1000 / 3, "333.333"), (100.0000123, "100.0000123")])
def test_an_excluded_value_is_rounded_but_never_onto_its_limit(value, shown):
    ranking = mcda.rank(pd.DataFrame({"x": [1, value]}), [maximise("x", most=100)])
    assert ranking.excluded.tolist() == [f"x is {shown}, above the limit of 100"]
