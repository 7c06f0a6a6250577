"""New designs close to those that lead the front, and the niches that keep each layout in the search.

With several objectives nearly any design escapes being dominated, so dominance alone hardly drives a search
on. A design that reaches farthest along a ray from the reference point does add to the hypervolume. Breeding
from such designs and their neighbours is the idea of MOEA/D with differential evolution (Li and Zhang 2009).
"""

import numpy as np
from numpy.typing import NDArray

from mcda.arrays import Floats, Positions
from mcda.search.archive import bounding_box, gains_in, reaches_along
from mcda.search.problem import Designs
from mcda.search.space import Space

_LEAST_NICHE = 16
#: This share of the rays is divided evenly among the niches, so that one which lags can catch up.
_NICHE_SHARE = 0.12
#: A leader's neighbour is the best of so many random designs of its niche, along the same ray.
_CANDIDATES = 6
_STEP_SIZES = (0.03, 0.35)
_OTHER_OPTION_SHARE = 0.1
#: Of a larger front a sample is taken, so that a generation's cost does not grow with the front.
_DESIGNS_PER_MEMBER = 50
_RAYS_AT_ONCE = 8


def niches(space: Space, genes: Floats, population: int) -> Positions:
    """A number for each combination of the variables with fewest options, as far as the population allows."""
    numbers, count = np.zeros(len(genes), dtype=np.intp), 1
    for options, column in sorted((len(each.options), i) for i, each in enumerate(space.variables)):
        if options and count * options * _LEAST_NICHE <= population:
            numbers, count = numbers * options + (genes[:, column] * options).astype(np.intp), count * options
    return numbers


def steps_from_leaders(
    space: Space, known: list[Designs], count: int, population: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """The genes of the leaders along random rays, and of each moved by the difference of two neighbours.

    `known` are sets of feasible designs. The first is the front, which sets the scale.
    """
    front, box = known[0], bounding_box(known[0].costs)
    if len(front) > (most := _DESIGNS_PER_MEMBER * population):
        known = [front.take(rng.choice(len(front), most, replace=False)), *known[1:]]
    genes, costs = np.vstack([each.genes for each in known]), np.vstack([each.costs for each in known])
    gains = np.ascontiguousarray(gains_in(box, costs).T.clip(-1e6), dtype=np.float32)
    slopes = 1 / np.abs(rng.standard_normal((len(gains), count), dtype=np.float32)).clip(1e-4)
    niche = niches(space, genes, population)
    members = {int(each): np.flatnonzero(niche == each) for each in np.flatnonzero(np.bincount(niche))}

    bound_to = np.where(rng.random(count) < _NICHE_SHARE, rng.choice(list(members), count), -1)
    leaders, neighbours = np.empty(count, dtype=np.intp), np.empty((2, count), dtype=np.intp)
    for number, rows in {-1: np.arange(len(genes)), **members}.items():
        rays = np.flatnonzero(bound_to == number)
        leaders[rays] = rows[_farthest(gains.take(rows, axis=1), slopes[:, rays])]
    for number, rows in members.items():
        rays = np.flatnonzero(niche[leaders] == number)
        drawn = rng.choice(rows, (2, len(rays), _CANDIDATES))
        reaches = (gains[:, drawn] * slopes[:, None, rays, None]).min(axis=0)
        neighbours[:, rays] = np.take_along_axis(drawn, reaches.argmax(axis=2)[..., None], axis=2)[..., 0]
    differences = genes[neighbours[0]] - genes[neighbours[1]]
    moved = genes[leaders] + rng.uniform(*_STEP_SIZES, (count, 1)) * differences
    # Good dimensions may suit another layout too, where no small step would lead.
    if columns := [i for i, each in enumerate(space.variables) if len(each.options) > 1]:
        rows = np.flatnonzero(rng.random(count) < _OTHER_OPTION_SHARE)
        moved[rows, rng.choice(columns, len(rows))] = rng.random(len(rows))
    return genes[leaders], moved


def _farthest(gains: NDArray[np.float32], slopes: NDArray[np.float32]) -> Positions:
    """The design that reaches farthest along each ray. Both arrays have a row for each criterion."""
    found = np.empty(slopes.shape[1], dtype=np.intp)
    for start in range(0, len(found), _RAYS_AT_ONCE):
        rays = slice(start, start + _RAYS_AT_ONCE)
        found[rays] = reaches_along(slopes[:, rays], gains).argmax(axis=1)
    return found
