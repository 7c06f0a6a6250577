"""The linear programs behind weights from past decisions.

A decision is an array of leads: for each rejected option, a row of the accepted option's scores less
that option's. Weights V explain the decision if every row times V is 0 or more.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from mcda.arrays import Floats
from mcda.errors import DecisionError
from mcda.weights.answers import shares

# Ten times the feasibility tolerance that the solver is given.
TOLERANCE = 1e-8


def shortfalls(decisions: Sequence[Floats]) -> Floats:
    """By how much E* each accepted option falls short, under the weights that make the total least."""
    from scipy import sparse

    leads = np.vstack(decisions)
    owner = np.repeat(np.arange(len(decisions)), [len(rows) for rows in decisions])
    relief = sparse.coo_array(
        (np.ones(len(owner)), (np.arange(len(owner)), owner)), shape=(len(owner), len(decisions))
    )
    count = leads.shape[1]
    cost = np.concatenate([np.zeros(count), np.ones(len(decisions))])
    return _solve(cost, sparse.hstack([sparse.coo_array(leads), relief]), count)[count:]


def conflict(decisions: Sequence[Floats]) -> list[int]:
    """A few of the decisions that no weights explain together. Empty if one set of weights explains all.

    They are those that share the greatest shortfall, once that is made as small as it can be.
    """
    leads = np.vstack(decisions)
    count = leads.shape[1]
    solution = _solve(np.append(np.zeros(count), 1.0), np.column_stack([leads, np.ones(len(leads))]), count)
    weights, greatest = solution[:count], solution[count]
    if greatest <= TOLERANCE:
        return []
    return [index for index, rows in enumerate(decisions) if (rows @ weights).min() < TOLERANCE - greatest]


def binding(leads: Floats) -> Floats:
    """The leads that bound the weights, raised by any shortfall that `conflict` has let pass."""
    # The weights sum to 1, so adding to every score's lead adds as much to the lead in E*.
    return np.asarray(leads[leads.min(axis=1) < 0] + 2 * shortfalls([leads])[0])


def extremes(leads: Floats) -> Floats:
    """Weights that explain the leads with each weight at its least, [0, i], and its greatest, [1, i]."""
    count = leads.shape[1]
    return np.array([[_solve(sign * unit, leads, count) for unit in np.eye(count)] for sign in (1, -1)])


def centre(leads: Floats) -> tuple[Floats, float]:
    """The weights furthest inside the region that explains the leads, and their distance from its edge.

    This is the Chebyshev centre. The weights with the greatest lead in E* would sit in a corner instead,
    with weights of 0 that the decisions do not call for.
    """
    count = leads.shape[1]
    walls = np.vstack([leads, np.eye(count)])
    steepness = np.linalg.norm(walls - walls.mean(axis=1, keepdims=True), axis=1)
    solution = _solve(np.append(np.zeros(count), -1.0), np.column_stack([walls, -steepness]), count)
    return shares(solution[:count]), float(solution[count])


def _solve(cost: Floats, not_negative: Any, count: int) -> Floats:
    """The x >= 0 of least cost with `not_negative @ x >= 0`, whose first `count` entries sum to 1."""
    from scipy.optimize import linprog

    result = linprog(
        cost,
        A_ub=-not_negative,
        b_ub=np.zeros(not_negative.shape[0]),
        A_eq=[(np.arange(len(cost)) < count).astype(float)],
        b_eq=[1.0],
        options={"primal_feasibility_tolerance": TOLERANCE / 10},
    )
    if result.x is None:
        raise DecisionError(
            f"The linear program for the past decisions failed ({result.message}). "
            "Look for a value that is far out of scale with the rest."
        )
    return np.maximum(result.x, 0.0)
