import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import mcda
from mcda.sensitivity import checks
from mcda.sensitivity.change import least_upset
from mcda.sensitivity.draws import any_weights, ordered_weights, own_weights, resampled_weights
from mcda.sensitivity.shares import _count_ranks
from tests.mcda.tables import rank_most, table

# With weight w on the first criterion, A scores w, B scores 1 - w and C scores 0.6.
THREE = table(A=[1, 0], B=[0, 1], C=[0.6, 0.6])
SAMPLING = 0.015


def test_stability_names_who_takes_over_at_each_end():
    intervals = mcda.stability_intervals(rank_most(THREE))
    assert intervals.loc["a"].tolist() == [0.5, pytest.approx(0.4), pytest.approx(0.6), "B", "A"]
    assert intervals.loc["b"].tolist() == [0.5, pytest.approx(0.4), pytest.approx(0.6), "A", "B"]


def test_stability_when_one_criterion_has_all_the_weight():
    assert mcda.stability_intervals(rank_most(THREE, [1, 0])).loc["a"].tolist() == [
        1,
        pytest.approx(0.6),
        1,
        "C",
        None,
    ]
    assert mcda.stability_intervals(rank_most(THREE[["a"]])).loc["a"].tolist() == [1, 0, 1, None, None]


def test_of_rivals_that_catch_up_together_the_steepest_takes_over():
    ranking = rank_most(table(A=[0.75, 0.25], B=[1, 0], C=[0, 1]), [0.2, 0.8])
    assert mcda.stability_intervals(ranking).loc["a", "above"] == "B"


def test_rank_shares_and_central_weights_over_the_whole_simplex():
    found = mcda.rank_shares(rank_most(THREE))
    expected = [[0.4, 0.1, 0.5], [0.4, 0.1, 0.5], [0.2, 0.8, 0]]
    assert found.shares.to_numpy() == pytest.approx(np.array(expected), abs=SAMPLING)
    assert found.central_weights["a"].tolist() == pytest.approx([0.8, 0.2, 0.5], abs=SAMPLING)
    # C trails by max(w, 1 - w) - 0.6, and max(w, 1 - w) is below 0.975 in 95 % of the draws.
    assert found.shortfall == pytest.approx(0.375, abs=SAMPLING)


def test_ordered_weights_average_to_the_rank_order_centroid():
    variants = table(A=[1, 0, 0, 0], B=[0, 1, 1, 1])
    drawn = ordered_weights(rank_most(variants, [2, 9, 1, 3]))
    assert drawn.mean(axis=0) == pytest.approx([0.14583, 0.52083, 0.0625, 0.27083], abs=0.004)
    tied = ordered_weights(rank_most(variants, [5, 5, 1, 2]))
    assert tied.mean(axis=0) == pytest.approx([0.39583, 0.39583, 0.0625, 0.14583], abs=0.004)


@pytest.mark.parametrize(("competence", "expected"), [(None, [0.25, 0.25, 0.5]), ([3, 1], [0.75, 0.25, 0])])
def test_resampled_panels_of_two_opposed_experts(competence, expected):
    ranking, experts = rank_most(THREE), table(first=[0.9, 0.1], second=[0.1, 0.9])
    voices = competence and pd.Series(competence, experts.index)
    weights = resampled_weights(ranking, experts[["b", "a"]], competence=voices)
    assert mcda.rank_shares(ranking, weights).first.tolist() == pytest.approx(expected, abs=SAMPLING)


def test_twins_split_the_ranks_that_they_share():
    found = mcda.rank_shares(rank_most(table(A=[2, 2], B=[2, 2], C=[1, 1])))
    assert found.shares.to_numpy().tolist() == [[0.5, 0.5, 0], [0.5, 0.5, 0], [0, 0, 1]]


@pytest.mark.parametrize(("distribution", "expected"), [("uniform", 0.5), ("triangular", 1 / 3)])
def test_uncertain_values(distribution, expected):
    """B lies between 3 and 7, most likely at 4, and wins above 5. The triangle's tail is 2^2 / (4 x 3)."""
    ranking = rank_most(table(A=[5], B=[4]))
    cell = mcda.Uncertain(pd.Series({"B": 3}), pd.Series({"B": 7}), distribution=distribution)
    found = mcda.rank_shares(ranking, own_weights(ranking), uncertain={"a": cell})
    assert found.first["B"] == pytest.approx(expected, abs=SAMPLING)


@pytest.mark.parametrize(
    ("values", "low", "message"),
    [([5, 4], 4.5, "hold the table's value"), ([5, 4], -1, "low end"), ([4, 4], 3, "no scale")],
)
def test_uncertain_values_that_cannot_be_scored_are_refused(values, low, message):
    ranking = rank_most(pd.DataFrame({"a": values}, ["A", "B"]), scale="ratio")
    with pytest.raises(mcda.DecisionError, match=message):
        mcda.rank_shares(ranking, uncertain={"a": mcda.Uncertain(pd.Series({"B": low}), pd.Series({"B": 7}))})


def test_a_very_large_table_keeps_to_contenders_and_loses_no_winner():
    ranking = rank_most(pd.DataFrame(np.random.default_rng(3).random((25_000, 3))).add_prefix("c"))
    weights = any_weights(ranking, draws=400)
    found = mcda.rank_shares(ranking, weights)
    winners = pd.Series((weights @ ranking.scores.to_numpy().T).argmax(axis=1))
    assert found.left_out == 24_000
    assert found.first[found.first > 0].to_dict() == pytest.approx(
        winners.value_counts(normalize=True).to_dict()
    )


def test_the_smallest_change_on_paper():
    ranking = rank_most(THREE, [0.45, 0.55])
    change = mcda.smallest_change(ranking, "A")
    assert (change.verdict, change.moved) == ("can win", pytest.approx(0.15, abs=1e-5))
    assert change.weights.tolist() == pytest.approx([0.6, 0.4], abs=1e-5)
    assert least_upset(ranking) == ("B", pytest.approx(0.05))
    assert mcda.smallest_change(ranking, "C").verdict == "wins"


def test_no_weights_lift_a_variant_inside_the_convex_hull_though_it_is_not_dominated():
    ranking = rank_most(table(A=[1, 0], B=[0, 1], C=[0.4, 0.4]))
    change = mcda.smallest_change(ranking, "C")
    assert (change.verdict, change.weights, change.margin) == ("cannot win", None, pytest.approx(-0.1))
    assert not ranking.dominated["C"]


def test_a_variant_on_the_hull_can_only_tie():
    change = mcda.smallest_change(rank_most(table(A=[1, 0], B=[0, 1], C=[0.5, 0.5]), [0.8, 0.2]), "C")
    assert (change.verdict, change.moved) == ("can only tie", pytest.approx(0.3))


def test_the_smallest_change_looks_at_every_rival_of_a_long_table():
    angles = np.linspace(0, np.pi / 2, 901)
    ranking = rank_most(pd.DataFrame({"a": np.cos(angles), "b": np.sin(angles)}))
    # On a quarter circle a point wins where the weights point at it: here, up to half a step past 10 degrees.
    expected = 1 / (1 + np.tan(np.radians(10.05)))
    assert mcda.smallest_change(ranking, 100).weights["a"] == pytest.approx(expected, abs=1e-4)


def test_dropping_a_loser_that_sets_the_scale_changes_the_winner():
    trials = checks.drop_losers(rank_most(table(A=[100, 40], B=[80, 60], C=[20, 40]), [0.6, 0.4]))
    assert [(trial.label, trial.winners) for trial in trials if trial.changed] == [("C", ("A",))]


def test_the_other_scaling_is_tried_or_its_obstacle_named():
    trial = checks.other_scaling(rank_most(table(A=[101, 1], B=[100, 9]), [0.6, 0.4]))
    assert (trial.label, trial.winners, trial.changed) == ("ratio scores", ("B",), True)
    assert "has -1" in checks.other_scaling(rank_most(table(A=[-1, 1], B=[1, 0]))).obstacle


def test_a_second_opinion_that_does_not_apply_is_left_out_with_its_reason():
    opinions = mcda.second_opinions(rank_most(table(A=[-1, 1], B=[1, 0])))
    assert list(opinions.ranks) == ["index", "topsis", "vikor", "promethee"]
    assert "Ratio scores cannot be used" in opinions.trials[0].obstacle


def test_a_repeated_criterion_changes_the_winner_and_is_flagged_unless_grouped():
    once, twice = table(A=[1, 0], B=[0.2, 1]), table(A=[1, 0, 1], B=[0.2, 1, 0.2])
    assert rank_most(once, fixed=(0, 1)).score.tolist() == pytest.approx([0.5, 0.6])
    doubled = rank_most(twice, fixed=(0, 1))
    assert doubled.score.tolist() == pytest.approx([0.66667, 0.46667], abs=5e-6)
    (warning,) = checks.double_counting_warnings(doubled)
    assert "'a' and 'c'" in warning
    groups = {"a": "output", "b": None, "c": "output"}
    grouped = mcda.rank(twice, [mcda.maximise(name, worst=0, best=1, group=groups[name]) for name in twice])
    assert grouped.score.tolist() == pytest.approx([0.5, 0.6])
    assert checks.double_counting_warnings(grouped) == []


def test_cost_that_rises_with_energy_is_a_trade_off_not_double_counting():
    variants = pd.DataFrame({"cost": range(1, 7), "energy": range(10, 70, 10)})
    assert (
        checks.correlated_criteria(mcda.rank(variants, [mcda.minimise("cost"), mcda.maximise("energy")]))
        == []
    )


def test_importing_mcda_loads_nothing_heavy():
    code = "import sys, mcda; print({'scipy', 'matplotlib', 'pymoo', 'numba', 'highspy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_the_draws_are_chosen_by_name_or_by_a_panel():
    """A wins above a weight of 0.6 on a. A redrawn panel is all Anna's a quarter of the time."""
    ranking = rank_most(table(A=[1, 0], B=[0, 1], C=[0.6, 0.6]), [2, 1])
    panel = mcda.make_panel({"Anna": ["a", "b"], "Bo": ["b", "a"]})
    for weights, share in (("any", 0.4), ("same_order", 0.8), ("fixed", 1), (panel, 0.25)):
        assert mcda.rank_shares(ranking, weights).first["A"] == pytest.approx(share, abs=0.015)
    with pytest.raises(mcda.DecisionError, match="Did you mean 'same_order'"):
        mcda.rank_shares(ranking, "same order")


def test_a_range_fixed_at_zero_does_not_stop_the_trial_of_ratios():
    """On 0 to 100 the costs hardly differ and B wins on b. By ratios A has 0.9 against 0.75."""
    criteria = [mcda.minimise("a", worst=100, best=0), mcda.maximise("b")]
    ranking = mcda.rank(table(A=[1, 8], B=[2, 10]), criteria)
    assert (ranking.winner, checks.other_scaling(ranking).winners) == ("B", ("A",))


@pytest.mark.parametrize("size", [1, 1e9])
def test_ranks_are_counted_as_by_sorting_each_draw(size):
    merit = np.random.default_rng(3).normal(size=(50, 300)) * size
    merit[:, 7] = 0
    expected = np.zeros((300, 300))
    for draw in merit.tolist():
        expected[sorted(range(300), key=lambda variant, draw=draw: -draw[variant]), range(300)] += 1
    np.testing.assert_array_equal(_count_ranks(merit, 300), expected)
