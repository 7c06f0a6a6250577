"""Local search around the best designs found, for one number to be made greatest.

It is differential evolution from a tight start. That needs no gradient, asks the model for whole batches,
and slides along an active constraint, which is where best designs usually lie.
"""

from collections.abc import Callable

import numpy as np

from mcda.arrays import Floats, Positions
from mcda.search.problem import Designs, Problem
from mcda.search.space import Space

Merit = Callable[[Designs], Floats]

_ROUNDS = 4
_STEPS = 60
_LEAST_MEMBERS = 48
_MEMBERS_PER_VARIABLE = 6
_RESTART_SPREAD = 0.02
# scipy redraws a trial that leaves its bounds. Bounds wider than the genes let it rest on the true ones.
_BOUNDS = (-0.5, 1.5)


def refine(
    problem: Problem, known: Designs, merit: Merit, *, tolerance: float, seed: int, attempts: int = 1
) -> Designs:
    """The best design near the best of `known`, which are feasible. It is never worse than they are.

    `merit` scores feasible designs. The search ends when a round gains less than `tolerance` of it.
    It sets out from the known designs `attempts` times, since one attempt can settle on a lesser peak.
    """
    rng = np.random.default_rng(seed)
    members = max(_LEAST_MEMBERS, _MEMBERS_PER_VARIABLE * len(problem.variables))
    leaders = known.take(np.argsort(-merit(known), kind="stable")[:members])
    best = leaders.take(slice(1))
    start = np.vstack([leaders.genes, _around(problem.space, best.genes[0], members - len(leaders), rng)])
    for _ in range(attempts - 1):
        best = _evolve(problem, best, start, merit, tolerance, rng)
    for number in range(_ROUNDS):
        before = merit(best)[0]
        best = _evolve(problem, best, start, merit, tolerance, rng)
        if number > 0 and merit(best)[0] - before < tolerance:
            break
        start = np.vstack([best.genes, _around(problem.space, best.genes[0], members - 1, rng)])
    return best


def _around(space: Space, genes: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Neighbours of a design: real variables a little off, and now and then another option."""
    near = genes + _RESTART_SPREAD * rng.standard_normal((count, len(genes)))
    for i, variable in enumerate(space.variables):
        if variable.options:
            near[:, i] += rng.choice([-1, 0, 0, 1], count) / len(variable.options)
    clipped: Floats = np.clip(near, *_BOUNDS)
    return clipped


def _evolve(
    problem: Problem, best: Designs, start: Floats, merit: Merit, tolerance: float, rng: np.random.Generator
) -> Designs:
    from scipy.optimize import Bounds, differential_evolution

    origin = top = float(merit(best)[0])

    def loss(columns: Floats) -> Floats:
        """Below 1 for feasible designs and above it for the others, each in their proper order."""
        nonlocal best, top
        designs = problem.evaluate(problem.space.snap(columns.T))
        losses = 1 + designs.violation
        rows: Positions = np.flatnonzero(designs.feasible)
        if len(rows):
            merits = merit(designs.take(rows))
            shortfall = (origin - merits) / tolerance * 1e-6
            losses[rows] = shortfall / (1 + np.abs(shortfall))
            if merits.max() > top:
                best, top = designs.take(rows[[merits.argmax()]]), float(merits.max())
        return losses

    try:
        differential_evolution(
            loss,  # type: ignore[arg-type]  # The stubs do not know the vectorised form.
            Bounds(*np.tile(_BOUNDS, (start.shape[1], 1)).T),
            init=start,
            strategy="currenttobest1bin",
            mutation=(0.5, 0.9),
            recombination=0.9,
            maxiter=_STEPS,
            tol=0,
            atol=1e-6,
            polish=False,
            updating="deferred",
            vectorized=True,
            rng=rng,
        )
    except RuntimeError as error:
        # scipy wraps the model's own ValueError, which is the one that names the cause.
        raise error.__cause__ or error from None
    return best
