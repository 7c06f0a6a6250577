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

__all__ = [
    "Criterion",
    "DecisionError",
    "Limit",
    "Preference",
    "Ranking",
    "Uncertain",
    "aim_at",
    "any_weights",
    "maximise",
    "minimise",
    "ordered_weights",
    "rank",
    "rank_shares",
    "resampled_weights",
    "second_opinions",
    "smallest_change",
    "stability_intervals",
]
