"""One generation of NSGA-II (Deb, Pratap, Agarwal and Meyarivan 2002), with pymoo's operators.

It works on whole arrays, since pymoo's own loop, with an object for each design, takes as long as a fast
model. Each generation starts from plain arrays and a seed of its own. That is what lets a search go on from
a checkpoint to the same result.
"""

import math

import moocore
import numpy as np
from pymoo.operators.crossover.sbx import cross_sbx
from pymoo.operators.mutation.pm import mut_pm

from mcda.arrays import Floats, Positions
from mcda.search.archive import refreshed
from mcda.search.leaders import niches, steps_from_leaders
from mcda.search.problem import Designs, Problem
from mcda.search.state import SearchState

_CROSSOVER_PROBABILITY = 0.9
_CROSSOVER_INDEX = 15.0
#: Wider steps than the customary 20: the archive keeps what is found, so the population can roam.
_MUTATION_INDEX = 5.0
#: The operators only ever approach a bound. Room beyond the genes lets designs rest on theirs.
_OVERSHOOT = 0.1
_MOST_MATINGS = 100
#: Breeding shifts from the population, which explores, to the leaders of the front, which take small steps.
_GENERATIONS_TO_SHIFT = 40
_MOST_FROM_LEADERS = 0.92
_FINE_MUTATION_INDEX = 40.0


def next_generation(
    problem: Problem, state: SearchState, *, size: int, mutation_probability: float | None, seed: int
) -> tuple[Designs, Designs]:
    """The evaluated offspring of a population, and the survivors among parents and offspring."""
    rng, space = np.random.default_rng(seed), problem.space
    chance = min(0.5, 1 / len(space.variables)) if mutation_probability is None else mutation_probability
    # Small steps need a real variable, and rays a trade-off.
    has_leaders = len(problem.criteria) > 1 and not all(each.options for each in space.variables)
    parents = state.population if has_leaders else refreshed(state.population, state.front, rng)
    niche_room = size if has_leaders else 0
    seen = {row.tobytes() for row in parents.genes}
    genes: list[Floats] = []

    def add(children: Floats, index: float) -> None:
        for child in space.snap(_mutated(children, chance, index, rng)):
            if len(genes) < size and (key := child.tobytes()) not in seen:
                seen.add(key)
                genes.append(child)

    if has_leaders and len(state.front) > size:
        count = math.ceil(size * min(_MOST_FROM_LEADERS, state.generation / _GENERATIONS_TO_SHIFT))
        known = [state.front, state.newcomers, parents.take(parents.feasible)]
        leaders, moved = steps_from_leaders(space, known, count, size, rng)
        seen.update(row.tobytes() for row in leaders)
        add(moved, _FINE_MUTATION_INDEX)
    crowding, niche = _ranks_and_crowding(parents)[1], niches(space, parents.genes, niche_room)
    for _ in range(_MOST_MATINGS):
        if len(genes) == size:
            break
        mates = _tournaments(parents, crowding, 2 * (size - len(genes)), rng)
        # Side by side in this order, most couples are of one niche.
        couples = mates[np.argsort(niche[mates], kind="stable")].reshape(-1, 2).T
        add(rng.permutation(_crossed(parents.genes[couples], rng)), _MUTATION_INDEX)
    if not genes:
        # A discrete space can run out of designs that the population does not hold already.
        return parents.take(slice(0)), parents
    offspring = problem.evaluate(np.array(genes))
    both = parents.joined(offspring)
    niche, places = niches(space, both.genes, niche_room), np.empty(len(both))
    for rows in (np.flatnonzero(niche == number) for number in np.unique(niche)):
        places[rows[fittest_first(both.take(rows), rng)]] = np.arange(len(rows))
    return offspring, both.take(np.argsort(places, kind="stable")[:size])


def fittest_first(designs: Designs, rng: np.random.Generator) -> Positions:
    """The rows by least violation, then by front, then by most room around them. Chance breaks ties."""
    ranks, crowding = _ranks_and_crowding(designs)
    return np.lexsort((rng.random(len(designs)), -crowding, ranks, designs.violation))


def _ranks_and_crowding(designs: Designs) -> tuple[Positions, Floats]:
    """The front of each feasible design, counted from 0, and its crowding distance within that front."""
    ranks, crowding = np.zeros(len(designs), dtype=np.intp), np.zeros(len(designs))
    rows = np.flatnonzero(designs.feasible)
    if len(rows) == 0:
        return ranks, crowding
    costs = designs.costs[rows]
    is_single = costs.shape[1] == 1
    ranks[rows] = np.unique(costs[:, 0], return_inverse=True)[1] if is_single else moocore.pareto_rank(costs)
    sizes = np.unique(ranks[rows], return_counts=True)[1]
    last = np.cumsum(sizes) - 1
    first = last - sizes + 1
    order = np.lexsort((costs.T, np.broadcast_to(ranks[rows], costs.T.shape)))
    values = np.take_along_axis(costs.T, order, axis=1)
    gaps = np.empty(values.shape)
    gaps[:, 1:-1] = values[:, 2:] - values[:, :-2]
    gaps[:, first] = gaps[:, last] = np.inf
    spans = np.repeat(values[:, last] - values[:, first], sizes, axis=1)
    shares = np.divide(gaps, spans, out=np.zeros(values.shape), where=spans > 0)
    crowding[rows] = np.bincount(order.ravel(), shares.ravel())
    return ranks, crowding


def _tournaments(designs: Designs, crowding: Floats, count: int, rng: np.random.Generator) -> Positions:
    """The winners of random pairs: by less violation, else by dominance, else by more room around them."""
    rounds = -(-2 * count // len(designs))
    entrants = np.concatenate([rng.permutation(len(designs)) for _ in range(rounds)])
    one, other = entrants[: 2 * count].reshape(count, 2).T
    violation, costs = designs.violation, designs.costs
    is_better, is_worse = (costs[one] < costs[other]).any(axis=1), (costs[one] > costs[other]).any(axis=1)
    one_wins = np.select(
        [violation[one] + violation[other] > 0, is_better != is_worse],
        [violation[one] < violation[other], is_better],
        crowding[one] > crowding[other],
    )
    return np.asarray(np.where(one_wins, one, other))


def _crossed(couples: Floats, rng: np.random.Generator) -> Floats:
    """Two children of each couple (2 by couples by genes), by simulated binary crossover."""
    each, ends = np.ones((couples.shape[1], 1)), _ends(couples.shape[2])
    # Half the genes are crossed, and half of those change places between the two children.
    crossed = cross_sbx(couples, *ends, _CROSSOVER_INDEX * each, each / 2, each / 2, random_state=rng)
    return np.concatenate(np.where(rng.random(each.shape) < _CROSSOVER_PROBABILITY, crossed, couples))


def _mutated(genes: Floats, chance: float, index: float, rng: np.random.Generator) -> Floats:
    """Polynomial mutation, of each gene with this chance. The greater the index, the smaller the steps."""
    each, (low, high) = np.ones(len(genes)), _ends(genes.shape[1])
    mutated: Floats = mut_pm(
        genes.clip(low, high), low, high, index * each, chance * each, at_least_once=False, random_state=rng
    )
    return mutated


def _ends(length: int) -> tuple[Floats, Floats]:
    return np.full(length, -_OVERSHOOT), np.full(length, 1 + _OVERSHOOT)
