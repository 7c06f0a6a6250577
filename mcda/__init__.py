"""Decisions: criteria, scores, weights, rankings and the search for trade-offs."""

from mcda.criteria import Criterion, aim_at, maximise, minimise
from mcda.errors import DecisionError
from mcda.promethee import Preference
from mcda.ranking import Ranking, rank
from mcda.sensitivity.change import smallest_change
from mcda.sensitivity.checks import second_opinions
from mcda.sensitivity.draws import any_weights, ordered_weights, resampled_weights
from mcda.sensitivity.shares import Uncertain, rank_shares
from mcda.sensitivity.stability import stability_intervals
from mcda.variants import Limit
from mcda.weights import (
    Panel,
    advise,
    circular_triads,
    compare_rounds,
    make_panel,
    pair_table,
    weights_from_decisions,
    weights_from_pairs,
    weights_from_points,
    weights_from_ranking,
    weights_from_saaty,
)

__all__ = [
    "Criterion",
    "DecisionError",
    "Limit",
    "Panel",
    "Preference",
    "Ranking",
    "Uncertain",
    "advise",
    "aim_at",
    "any_weights",
    "circular_triads",
    "compare_rounds",
    "make_panel",
    "maximise",
    "minimise",
    "ordered_weights",
    "pair_table",
    "rank",
    "rank_shares",
    "resampled_weights",
    "second_opinions",
    "smallest_change",
    "stability_intervals",
    "weights_from_decisions",
    "weights_from_pairs",
    "weights_from_points",
    "weights_from_ranking",
    "weights_from_saaty",
]
