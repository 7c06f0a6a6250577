"""The search from its first population to the front of all non-dominated designs."""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from mcda.arrays import Floats
from mcda.errors import DecisionError
from mcda.search.archive import refreshed
from mcda.search.infeasible import nothing_feasible
from mcda.search.problem import Designs, Problem
from mcda.search.refine import refine
from mcda.search.state import SearchState

_LEAST_POPULATION = 4
# A single objective is refined until it gains less than this share of its value.
_POLISH = 1e-7


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How long and how wide NSGA-II searches. It evaluates population x generations designs."""

    population: int = field(default=200, metadata={"doc": "Designs in each generation."})
    generations: int = field(default=100, metadata={"doc": "Generations, the first population included."})
    mutation_probability: float | None = field(
        default=None,
        metadata={"doc": "The chance that a variable mutates; by default one over the number of variables."},
    )

    def __post_init__(self) -> None:
        if self.population < _LEAST_POPULATION or self.generations < 1:
            raise DecisionError(
                f"A search needs a population of at least {_LEAST_POPULATION} and at least one generation, "
                f"not {self.population} and {self.generations}."
            )
        if self.mutation_probability is not None and not 0 <= self.mutation_probability <= 1:
            raise DecisionError(f"mutation_probability is {self.mutation_probability}. Give 0 to 1.")


@dataclass(frozen=True, eq=False)
class Front:
    """What a search found.

    Attributes:
        designs: The variables and metrics of every feasible design that no other design found dominates.
        history: By generation: `evaluations`, `front_size`, and `hypervolume` as a share of the last one.
        evaluations: How many designs the model evaluated.
        exhaustive: Whether the space was small enough to evaluate every design in it.
    """

    designs: pd.DataFrame
    history: pd.DataFrame
    evaluations: int
    exhaustive: bool
    seed: int
    members: Designs = field(repr=False)


def find_front(
    problem: Problem,
    *,
    settings: Settings | None = None,
    seed: int = 1,
    starts: pd.DataFrame | None = None,
    resume: SearchState | None = None,
    on_generation: Callable[[SearchState], None] | None = None,
) -> Front:
    """Search with NSGA-II. With one criterion this is a global optimisation, ended by a local search.

    Args:
        starts: Designs for the first population. Those outside the variables' ranges are left out.
        resume: A state from `on_generation`. The search goes on to the result that it would have reached.
        on_generation: Called after every generation, to show progress or to save a checkpoint.

    Raises:
        DecisionError: If no design is feasible. The message names the constraints and the nearest miss.
    """
    settings = settings or Settings()
    exhaustive = problem.space.size <= settings.population * settings.generations
    signature = search_signature(problem, settings, seed)
    if resume is not None and resume.signature != signature:
        raise DecisionError(
            "The saved search has other variables, objectives, constraints, settings or seed. Start afresh."
        )
    state = resume
    while state is None or state.generation < state.generations:
        if exhaustive:
            state = _list_more(problem, settings.population, state, signature)
        elif state is None:
            genes = _first_genes(problem, settings.population, starts, seed)
            state = SearchState.first(problem.evaluate(genes), settings.generations, signature)
        else:
            state = _breed(problem, settings, state, seed)
        if on_generation is not None:
            on_generation(state)
    if len(state.front) == 0:
        raise nothing_feasible(problem, state)
    members, extra = state.front, 0
    if len(problem.criteria) == 1 and not exhaustive:
        members, extra = _polish(problem, state, seed)
    return Front(
        problem.table(members), _history(state), state.evaluations + extra, exhaustive, seed, members
    )


def search_signature(problem: Problem, settings: Settings, seed: int) -> str:
    """What a saved state must have in common with the search that resumes it."""
    variables = [
        [each.name, each.low, each.high, [] if isinstance(each.options, range) else list(each.options)]
        for each in problem.variables
    ]
    criteria = [[each.name, each.direction, each.target, each.curve] for each in problem.criteria]
    constraints = [[each.column, each.least, each.most] for each in problem.all_constraints]
    search = [settings.population, settings.generations, settings.mutation_probability, seed]
    return json.dumps([variables, criteria, constraints, search], default=str)


def _first_genes(problem: Problem, size: int, starts: pd.DataFrame | None, seed: int) -> Floats:
    """The given designs, then a Latin hypercube, which covers each variable's range evenly."""
    rng = np.random.default_rng(seed)
    slots = rng.permuted(np.tile(np.arange(size)[:, None], len(problem.variables)), axis=0)
    genes = (slots + rng.random(slots.shape)) / size
    if starts is not None:
        genes = np.vstack([problem.space.encode(starts), genes])[:size]
    return problem.space.snap(genes)


def _breed(problem: Problem, settings: Settings, state: SearchState, seed: int) -> SearchState:
    from mcda.search.nsga2 import next_generation

    own_seed = int(np.random.SeedSequence([seed, state.generation]).generate_state(1)[0])
    offspring, survivors = next_generation(
        problem,
        refreshed(state.population, state.front, np.random.default_rng(own_seed)),
        size=settings.population,
        mutation_probability=settings.mutation_probability,
        seed=own_seed,
    )
    return state.after(offspring, survivors)


def _list_more(problem: Problem, size: int, state: SearchState | None, signature: str) -> SearchState:
    """The next batch of a space that is evaluated whole. The population keeps the nearest to feasible."""
    start = 0 if state is None else state.generation * size
    batch = problem.evaluate(problem.space.listed(start, start + size))
    if state is None:
        return SearchState.first(batch, math.ceil(problem.space.size / size), signature)
    both = state.population.joined(batch)
    return state.after(batch, both.take(both.violation.argmin(axis=0, keepdims=True)))


def _polish(problem: Problem, state: SearchState, seed: int) -> tuple[Designs, int]:
    """The refined optimum of a single objective, and the evaluations that it took."""
    count = 0

    def counting(designs: pd.DataFrame) -> pd.DataFrame:
        nonlocal count
        count += len(designs)
        return problem.model(designs)

    size = max(abs(state.front.costs[0, 0]), 1e-3 * np.ptp(state.box))
    best = refine(
        Problem(counting, problem.variables, problem.criteria, problem.constraints),
        state.front,
        lambda designs: -designs.costs[:, 0],
        tolerance=_POLISH * size,
        seed=seed,
    )
    return best, count


def _history(state: SearchState) -> pd.DataFrame:
    evaluations, sizes, volumes = state.history.T
    return pd.DataFrame(
        {
            "evaluations": evaluations.astype(int),
            "front_size": sizes.astype(int),
            "hypervolume": volumes / volumes[-1],
        },
        index=pd.RangeIndex(1, state.generation + 1, name="generation"),
    )
