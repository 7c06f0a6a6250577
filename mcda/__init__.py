"""Decisions: criteria, scores, weights, rankings and the search for trade-offs."""

from mcda.criteria import Criterion, aim_at, maximise, minimise
from mcda.errors import DecisionError
from mcda.promethee import Preference
from mcda.ranking import Ranking, rank
from mcda.sensitivity.change import smallest_change
from mcda.sensitivity.checks import second_opinions
from mcda.sensitivity.shares import Uncertain, rank_shares
from mcda.sensitivity.stability import stability_intervals
from mcda.variants import Limit
from mcda.weights import (
    Panel,
    make_panel,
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
    "aim_at",
    "make_panel",
    "maximise",
    "minimise",
    "rank",
    "rank_shares",
    "second_opinions",
    "smallest_change",
    "stability_intervals",
    "weights_from_decisions",
    "weights_from_pairs",
    "weights_from_points",
    "weights_from_ranking",
    "weights_from_saaty",
]
