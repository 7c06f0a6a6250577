"""What must hold for every table. Small whole numbers make ties, twins and constant columns common."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mcda
from mcda.dominance import dominated
from mcda.methods import METHOD_NAMES
from mcda.promethee import net_flows
from mcda.sensitivity.change import least_upset
from mcda.sensitivity.checks import drop_losers
from mcda.sensitivity.draws import any_weights

SCALES = st.sampled_from(["range", "ratio"])
METHODS = st.sampled_from(list(METHOD_NAMES))
few = settings(max_examples=60)


@st.composite
def problems(draw, **ends):
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    shape = draw(st.integers(2, 8)), draw(st.integers(2, 5))
    variants = pd.DataFrame(rng.integers(1, draw(st.sampled_from([4, 100])), shape).astype(float))
    variants = variants.add_prefix("c").add_prefix("v", axis=0)
    criteria = [
        mcda.maximise(name, **ends)
        if rng.random() < 0.5
        else mcda.minimise(name, **{k: 100 - v for k, v in ends.items()})
        for name in variants
    ]
    weights = rng.integers(0, 6, shape[1]) + np.eye(shape[1])[0]
    return variants, criteria, dict(zip(variants, weights, strict=True))


def merits(variants, criteria):
    return variants.to_numpy() * [1 if each.direction == "max" else -1 for each in criteria]


@few
@given(problems(), SCALES, METHODS, st.integers(0, 99))
def test_the_order_of_rows_and_columns_changes_nothing(problem, scale, method, seed):
    variants, criteria, weights = problem
    before = mcda.rank(variants, criteria, weights, scale=scale, method=method)
    shuffled = variants.sample(frac=1, random_state=seed).iloc[:, ::-1]
    after = mcda.rank(shuffled, criteria[::-1], weights, scale=scale, method=method)
    assert after.score.to_dict() == pytest.approx(before.score.to_dict())
    assert (after.ranks.to_dict(), after.winner) == (before.ranks.to_dict(), before.winner)
    first = [mcda.rank_shares(each, any_weights(each, draws=50)).first for each in (before, after)]
    assert first[1].to_dict() == pytest.approx(first[0].to_dict())


@few
@given(problems(), SCALES, METHODS, st.sampled_from([1e-9, 0.3048, 1e12]))
def test_a_change_of_units_changes_nothing(problem, scale, method, factor):
    variants, criteria, weights = problem
    offset = 32 * factor if (scale, method) == ("range", "index") else 0
    converted = variants.assign(c0=variants["c0"] * factor + offset)
    before, after = (
        mcda.rank(each, criteria, weights, scale=scale, method=method) for each in (variants, converted)
    )
    assert after.score.tolist() == pytest.approx(before.score.tolist(), abs=1e-10)
    assert after.ranks.equals(before.ranks)


@few
@given(problems(), SCALES, METHODS)
def test_a_dominated_variant_is_marked_and_never_outranks_its_dominator(problem, scale, method):
    ranking = mcda.rank(*problem, scale=scale, method=method)
    rows, beaten = merits(*problem[:2]), set()
    for first, second in permutations(range(len(rows)), 2):
        if (rows[first] >= rows[second]).all() and (rows[first] > rows[second]).any():
            assert ranking.ranks.iloc[first] <= ranking.ranks.iloc[second]
            beaten.add(second)
    assert set(np.flatnonzero(ranking.dominated)) == beaten


@few
@given(problems(worst=20, best=70), SCALES)
def test_with_fixed_scales_adding_a_variant_never_reorders_the_others(problem, scale):
    variants, criteria, weights = problem
    before, after = (mcda.rank(each, criteria, weights, scale=scale) for each in (variants[:-1], variants))
    assert after.score.tolist()[:-1] == pytest.approx(before.score.tolist(), abs=1e-12)


@few
@given(problems(), SCALES, METHODS)
def test_stability_intervals_agree_with_a_brute_force_scan(problem, scale, method):
    ranking = mcda.rank(*problem, scale=scale, method=method)
    steps, winner = np.linspace(0, 1, 1001), ranking.order[0]
    for i, (_, interval) in enumerate(mcda.stability_intervals(ranking).iterrows()):
        others = np.delete(ranking.weights.to_numpy(), i)
        others = others if others.any() else np.ones(len(others))
        merit = ranking.scorer.merit(np.insert(np.outer(1 - steps, others / others.sum()), i, steps, axis=1))
        is_lost = merit[:, winner] < merit.max(axis=1) - 1e-9
        below, above = (
            steps[is_lost & (steps < interval["weight"])],
            steps[is_lost & (steps > interval["weight"])],
        )
        assert interval["low"] == pytest.approx(below.max(initial=0), abs=0.0011)
        assert interval["high"] == pytest.approx(above.min(initial=1), abs=0.0011)
        assert (interval["below"] is None, interval["above"] is None) == (len(below) == 0, len(above) == 0)


@settings(max_examples=25)
@given(problems(), SCALES)
def test_no_sampled_weights_beat_the_smallest_change(problem, scale):
    ranking = mcda.rank(*problem, scale=scale)
    weights = any_weights(ranking, draws=2000)
    index = weights @ ranking.scores.to_numpy().T
    distance = np.abs(weights - ranking.weights.to_numpy()).sum(axis=1) / 2
    upsets = []
    for row, name in enumerate(ranking.values.index):
        change = mcda.smallest_change(ranking, name)
        is_won = index[:, row] > np.delete(index, row, axis=1).max(axis=1) + 1e-6
        if change.verdict in ("wins", "can win"):
            assert mcda.rank(*problem[:2], change.weights, scale=scale).winners == (name,)
            assert change.moved <= distance[is_won].min(initial=1) + 1e-9
            upsets += [change.moved] * (name != ranking.winner)
        else:
            assert not is_won.any()
    # Twins can pass the winner together, though neither ever wins alone.
    if upsets and not problem[0].duplicated().any():
        assert least_upset(ranking)[1] == pytest.approx(min(upsets), abs=1e-3)


@settings(max_examples=25)
@given(problems(), SCALES)
def test_trying_only_the_extreme_losers_finds_every_reversal(problem, scale):
    variants, criteria, weights = problem
    ranking = mcda.rank(*problem, scale=scale)
    reversals = {
        name
        for name in variants.index.difference(ranking.winners)
        if set(mcda.rank(variants.drop(name), criteria, weights, scale=scale).winners) != set(ranking.winners)
    }
    assert {trial.label for trial in drop_losers(ranking) if trial.changed} == reversals


@pytest.mark.parametrize("criteria", [1, 2, 5])
def test_dominance_in_a_long_table_matches_all_pairs(criteria):
    rows = np.random.default_rng(1).integers(0, 12, (600, criteria)).astype(float)
    expected = ((rows[:, None] >= rows).all(axis=2) & (rows[:, None] > rows).any(axis=2)).any(axis=0)
    assert (dominated(rows) == expected).all()


@pytest.mark.parametrize(
    ("preference", "plain"),
    [
        (mcda.Preference(), lambda d: d > 0),
        (mcda.Preference("u_shape", q=0.3), lambda d: d > 3),
        (mcda.Preference("v_shape", p=0.7), lambda d: np.clip(d / 7, 0, 1)),
        (mcda.Preference("level", q=0.1, p=0.6), lambda d: (d > 1) / 2 + (d > 6) / 2),
        (mcda.Preference("linear", q=0.2, p=0.9), lambda d: np.clip((d - 2) / 7, 0, 1)),
        (mcda.Preference("gaussian", s=0.5), lambda d: (d > 0) * (1 - np.exp(-(d**2) / 50))),
    ],
)
def test_net_flows_match_the_table_of_all_pairs(preference, plain):
    """The plain version counts in whole tenths, so it knows exactly which leads equal a threshold."""
    tenths = np.random.default_rng(2).integers(-20, 20, 200)
    preferred = plain(tenths[:, None] - tenths)
    assert net_flows(tenths / 10, preference) == pytest.approx(
        (preferred.sum(axis=1) - preferred.sum(axis=0)) / 199
    )
