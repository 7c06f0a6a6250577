"""Dominance: one variant is at least as good as another on every criterion, and better on one."""

import numpy as np

from mcda.arrays import Floats, Mask

# Scores are compared at this many decimals, so that rounding noise dominates nothing.
_DECIMALS = 12
_SIEVES = 100


def dominated(scores: Floats) -> Mask:
    """Which rows (variants by criteria, more is better) another row dominates. Equal rows do not."""
    rest = np.round(scores, _DECIMALS)
    rows = np.arange(len(rest))
    # A few all-round good rows dominate most of a large table, far faster than a full comparison.
    for sieve in rest[np.argsort(-rest.sum(axis=1))[:_SIEVES]]:
        kept = ~_dominates(sieve, rest)
        rest, rows = rest[kept], rows[kept]
    if len(scores) > _SIEVES and scores.shape[1] > 1:
        import moocore

        rows = rows[moocore.is_nondominated(rest, maximise=True, keep_weakly=True)]
    result = np.ones(len(scores), dtype=bool)
    result[rows] = False
    return result


def dominators(scores: Floats, row: int) -> Mask:
    """Which rows dominate the given one."""
    rounded = np.round(scores, _DECIMALS)
    return _dominates(rounded, rounded[row])


def _dominates(first: Floats, second: Floats) -> Mask:
    return np.asarray((first >= second).all(axis=-1) & (first > second).any(axis=-1))
