"""Weights from past decisions, against cases solved on paper and simulated decision makers."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mcda.criteria import maximise, minimise
from mcda.errors import DecisionError
from mcda.weights import weights_from_decisions

TWO = [maximise(name, worst=0, best=1) for name in "ab"]


def decision(accepted, *rejected):
    rows = [accepted, *rejected]
    return pd.DataFrame(
        rows, index=["yes", *(f"no{i}" for i in range(len(rejected)))], columns=["a", "b"]
    ), "yes"


def at_least(weight):
    """A decision that needs V_a >= weight."""
    return decision((1 - weight, 0), (0, weight))


def at_most(weight):
    return decision((0, weight), (1 - weight, 0))


def simulate(rng, weights, count):
    names = [f"c{i}" for i in range(len(weights))]
    tables = [pd.DataFrame(rng.random((rng.integers(2, 6), len(names))), columns=names) for _ in range(count)]
    decisions = {f"d{i}": (table, (table @ weights).idxmax()) for i, table in enumerate(tables)}
    return decisions, [maximise(name, worst=0, best=1) for name in names]


def test_two_decisions_bound_the_weight_from_both_sides():
    found = weights_from_decisions({"1": at_least(0.6), "2": at_most(0.8)}, TWO)
    assert found.weights.tolist() == pytest.approx([0.7, 0.3])
    assert found.ranges.to_numpy() == pytest.approx(np.array([[0.6, 0.8], [0.2, 0.4]]))
    assert found.decisions["lead"].tolist() == pytest.approx([0.1, 0.1])
    assert (found.unexplained, found.warnings) == ({}, ())


def test_one_decision_gives_the_middle_of_a_wide_range_and_says_so():
    found = weights_from_decisions({"1": at_least(0.5)}, TWO)
    assert found.weights.tolist() == pytest.approx([0.75, 0.25])
    assert "hardly settle" in found.warnings[0]


def test_each_kind_of_unexplained_decision_is_named_and_bends_nothing():
    decisions = {
        "low": at_least(0.6),
        "lower": at_least(0.55),
        "high": at_most(0.8),
        "dominated": decision((0.2, 0.5), (0.3, 0.5)),
        "concave": decision((0.4, 0.4), (1, 0), (0, 1)),
        "odd": at_most(0.1),
    }
    found = weights_from_decisions(decisions, TWO)
    assert found.weights.tolist() == pytest.approx([0.7, 0.3])
    assert list(found.unexplained) == ["dominated", "concave", "odd"]
    assert "'no0' was at least as good" in found.unexplained["dominated"]
    assert "whatever the weights" in found.unexplained["concave"]
    assert "conflict" in found.unexplained["odd"]
    assert found.decisions["explained"].tolist() == [True] * 3 + [False] * 3


def test_opposite_choices_between_the_same_options_mean_a_tie():
    found = weights_from_decisions({"1": at_least(0.3), "2": at_most(0.3)}, TWO)
    assert found.weights.tolist() == pytest.approx([0.3, 0.7])
    assert "only by a tie" in found.warnings[0]


def test_obvious_decisions_leave_the_weights_open():
    found = weights_from_decisions({"1": decision((1, 1), (0, 0), (1, 1))}, TWO)
    assert found.weights.tolist() == pytest.approx([0.5, 0.5])
    assert found.ranges.to_numpy() == pytest.approx(np.array([[0, 1], [0, 1]]))


def test_weights_follow_the_scales_of_the_variants_to_be_ranked():
    # One unit of b is worth exactly 10 of a, and no limit of today excludes an option of the past.
    decisions = {"1": decision((10, 1), (20, 2)), "2": decision((20, 2), (10, 1))}
    criteria = [minimise("a"), maximise("b", least=1.5)]
    assert weights_from_decisions(decisions, criteria).weights.tolist() == pytest.approx([0.5, 0.5])
    variants = pd.DataFrame({"a": [100, 130], "b": [5, 6]})
    assert weights_from_decisions(decisions, criteria, variants=variants).weights.tolist() == pytest.approx(
        [0.75, 0.25]
    )


@pytest.mark.parametrize(
    ("decisions", "message"),
    [
        ({}, "no past decisions"),
        ({"1": decision((1, 0))}, "Decision '1'.*only one option"),
        ({"1": (at_most(0.5)[0], "maybe")}, "'maybe' is not among"),
        ({"1": decision((1, np.nan), (0, 1))}, "Decision '1'.*'b'.*missing"),
        ({"1": decision((1, 0.5), (0, 0.5))}, "never score differently on 'b'"),
        ({"1": decision((0, 0), (1, 1))}, "No weights explain any"),
    ],
)
def test_decisions_that_say_nothing_are_refused(decisions, message):
    with pytest.raises(DecisionError, match=message):
        weights_from_decisions(decisions, TWO)


@settings(max_examples=20)
@given(st.integers(0, 2**32 - 1), st.integers(2, 6), st.integers(1, 30))
def test_inferred_weights_explain_all_simulated_decisions(seed, criteria_count, count):
    rng = np.random.default_rng(seed)
    true = rng.dirichlet(np.ones(criteria_count))
    decisions, criteria = simulate(rng, true, count)
    found = weights_from_decisions(decisions, criteria)
    assert all((table @ found.weights).idxmax() == accepted for table, accepted in decisions.values())
    assert not found.unexplained
    assert (found.ranges["least"] <= true).all()
    assert (true <= found.ranges["greatest"]).all()


def test_a_few_slips_do_not_hide_the_weights():
    rng = np.random.default_rng(4)
    true = np.array([0.5, 0.3, 0.2])
    decisions, criteria = simulate(rng, true, 80)
    for name in list(decisions)[:8]:
        table, accepted = decisions[name]
        decisions[name] = table, (table.drop(accepted) @ true).idxmax()
    found = weights_from_decisions(decisions, criteria)
    assert len(found.unexplained) <= 8
    assert found.weights.tolist() == pytest.approx(true, abs=0.05)
    assert (found.decisions["explained"] == (found.decisions["lead"] >= 0)).all()


@pytest.mark.parametrize("seed", range(8))
def test_as_many_decisions_are_explained_as_a_scan_of_the_weights_can(seed):
    decisions, criteria = simulate(np.random.default_rng(seed), np.ones(3), 9)
    at_random = {name: (table.head(2), 0) for name, (table, _) in decisions.items()}
    leads = np.array([table.loc[0] - table.loc[1] for table, _ in at_random.values()])
    scan = np.random.default_rng(0).dirichlet(np.ones(3), 50_000)
    explained = weights_from_decisions(at_random, criteria).decisions["explained"].sum()
    assert explained == (scan @ leads.T >= 0).sum(axis=1).max()
