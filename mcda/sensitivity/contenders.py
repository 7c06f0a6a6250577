"""The variants of a very large table that come near first place."""

from collections.abc import Iterator

import numpy as np

from mcda.arrays import TIE, Floats, Positions
from mcda.methods import Scorer
from mcda.ranking import Ranking

# Tables up to this size are analysed whole.
MOST_CONTENDERS = 1_000

_POOL = 20_000
_TRIALS = 200
_CELLS_AT_ONCE = 500_000


def contenders(ranking: Ranking, weights: Floats) -> Positions:
    """The rows worth following under these sets of weights: all of them, unless the table is very large.

    Otherwise they are the ranking's winner, every variant that wins under one of the sets, and those that
    come nearest to it, up to `MOST_CONTENDERS`. Beyond 20,000 variants, 200 of the sets first narrow the
    field to that many, so that a variant which wins very rarely can be missed.
    """
    rows = np.arange(len(ranking.order))
    if len(rows) <= MOST_CONTENDERS:
        return rows
    own = ranking.weights.to_numpy()[None]
    for trials, keep in ((weights[:_TRIALS], _POOL), (weights, MOST_CONTENDERS)):
        if len(rows) > keep:
            gaps = _least_gaps(ranking.scorer.among(rows), np.vstack([own, trials]), len(rows))
            gaps[rows == ranking.order[0]] = -1.0
            # Ties could keep the whole table, so even the winners are held to the size of the pool.
            keep = min(max(keep, int(np.count_nonzero(gaps <= TIE))), _POOL)
            rows = np.sort(rows[np.argsort(gaps, kind="stable")[:keep]])
    return rows


def blocks(weights: Floats, cells_per_set: int) -> Iterator[Floats]:
    """The sets of weights in blocks small enough to keep the memory bounded."""
    step = max(1, _CELLS_AT_ONCE // cells_per_set)
    return (weights[start : start + step] for start in range(0, len(weights), step))


def _least_gaps(scorer: Scorer, weights: Floats, variants: int) -> Floats:
    """How near each variant comes to the leader, under the set of weights that suits it best."""
    gaps = np.full(variants, np.inf)
    for block in blocks(weights, variants):
        merit = scorer.merit(block)
        np.minimum(gaps, (merit.max(axis=1, keepdims=True) - merit).min(axis=0), out=gaps)
    return gaps
