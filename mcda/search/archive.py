"""Sets of non-dominated designs: finding them, thinning them, and measuring their hypervolume."""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

from mcda.arrays import Floats, Positions
from mcda.search.problem import Designs

_DIRECTIONS = 1024
# Designs taken at once, few enough for their arrays to stay in the processor's cache.
_BLOCK = 32
# The hypervolume's box reaches this far beyond the worst costs, so that the extremes count too.
_MARGIN = 0.1
# A population meets only a sample of a large front, so that a generation's cost does not grow with the front.
_RIVALS_PER_MEMBER = 25


def non_dominated(designs: Designs) -> Designs:
    """The designs that no other dominates, in their order. Of designs with equal costs, the first is kept."""
    import moocore

    if len(designs) == 0:
        return designs
    if designs.costs.shape[1] == 1:
        return designs.take(designs.costs.argmin(axis=0))
    return designs.take(moocore.is_nondominated(designs.costs))


def refreshed(population: Designs, front: Designs, rng: np.random.Generator) -> Designs:
    """The population, with random designs of a larger front in place of the members that it dominates.

    With three criteria or more, crowding alone lets a population drift back from the front.
    """
    if len(front) <= len(population):
        return population
    rows = np.flatnonzero(population.feasible)
    rivals = rng.choice(len(front), min(len(front), _RIVALS_PER_MEMBER * len(population)), replace=False)
    stays = np.ones(len(population), dtype=bool)
    rival_costs = np.asfortranarray(front.costs[rivals])
    for start in range(0, len(rows), _BLOCK):
        block = rows[start : start + _BLOCK]
        stays[block[_dominated(population.costs[block], rival_costs)]] = False
    return population.take(stays).joined(front.take(rivals[: np.count_nonzero(~stays)]))


def _dominated(costs: Floats, rivals: Floats) -> Positions:
    """The rows that a rival dominates, once for each such rival."""
    is_matched = np.ones((len(costs), len(rivals)), dtype=bool)
    for own, theirs in zip(costs.T, rivals.T, strict=True):
        is_matched &= theirs <= own[:, None]
    rows, by = np.divmod(np.flatnonzero(is_matched), len(rivals))
    return np.asarray(rows[(rivals[by] < costs[rows]).any(axis=1)])


def thin(costs: Floats, keep: int, first: Positions) -> Positions:
    """`keep` well-spread rows: those in `first`, the extremes of each criterion, then the farthest."""
    if len(costs) <= keep:
        return np.arange(len(costs))
    return np.unique(farthest_first(costs, keep, first))


def farthest_first(costs: Floats, count: int, first: Positions) -> Positions:
    """The rows in `first`, the extremes, and then each time the farthest from those, up to `count` rows."""
    spread = np.ptp(costs, axis=0)
    points = np.ascontiguousarray((costs / np.where(spread > 0, spread, 1.0)).T)
    chosen = list(dict.fromkeys([*first, *costs.argmin(axis=0), *costs.argmax(axis=0)]))
    distance = np.full(len(costs), np.inf)
    for step in range(max(min(count, len(costs)), len(chosen))):
        if step == len(chosen):
            chosen.append(distance.argmax())
        distance = np.minimum(distance, np.square(points - points[:, [chosen[step]]]).sum(axis=0))
        distance[chosen[step]] = -1.0
    return np.array(chosen)


def bounding_box(costs: Floats) -> Floats:
    """The best corner and the reference point from which hypervolume is measured."""
    columns = np.ascontiguousarray(costs.T)
    best, worst = columns.min(axis=1), columns.max(axis=1)
    spread = np.where(worst > best, worst - best, np.maximum(np.abs(best), 1.0))
    return np.array([best, best + (1 + _MARGIN) * spread])


def gains_in(box: Floats, costs: Floats) -> Floats:
    """Costs as 0 at the box's reference point and 1 at its best corner."""
    return np.asarray((box[1] - costs) / (box[1] - box[0]))


def reach(costs: Floats, box: Floats) -> Floats:
    """How far the region that these designs dominate extends from the reference point, along fixed rays.

    The reach of two sets together is the greater of their reaches. So convergence can be followed at a
    cost that does not grow with the archive, as that of the exact hypervolume would.
    """
    gains = gains_in(box, costs).T.clip(-1e30, 1e30).astype(np.float32)
    slopes = np.ascontiguousarray(1 / _rays(costs.shape[1]).T, dtype=np.float32)
    farthest = np.zeros(_DIRECTIONS)
    for start in range(0, len(costs), _BLOCK):
        farthest = np.maximum(farthest, reaches_along(gains[:, start : start + _BLOCK], slopes).max(axis=0))
    return farthest


def reaches_along(rows: NDArray[np.float32], columns: NDArray[np.float32]) -> NDArray[np.float32]:
    """How far each design reaches along each ray: its least gain times the ray's slope on that criterion.

    Gains and slopes have a row for each criterion, and either may come first.
    """
    least = np.outer(rows[0], columns[0])
    for down, across in zip(rows[1:], columns[1:], strict=True):
        np.minimum(least, down[:, None] * across, out=least)
    return least


def hypervolume(reaches: Floats, dimensions: int) -> float:
    """The dominated volume as a share of the box, by integrating the reach in polar coordinates."""
    corner_of_ball = math.pi ** (dimensions / 2) / math.gamma(dimensions / 2 + 1) / 2**dimensions
    return corner_of_ball * float(np.mean(reaches**dimensions)) if len(reaches) else 0.0


@cache
def _rays(dimensions: int) -> Floats:
    normal = np.abs(np.random.default_rng(0).standard_normal((_DIRECTIONS, dimensions)))
    rays: Floats = normal / np.linalg.norm(normal, axis=1, keepdims=True)
    return rays
