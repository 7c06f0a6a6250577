"""Which past decisions to leave unexplained, so that one set of weights explains the rest."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from mcda.arrays import TIE, Floats
from mcda.weights import programs

# The search for the smallest set to leave out stops after this many linear programs.
_MOST_PROGRAMS = 200


def set_aside(leads: Mapping[str, Floats], rivals: Mapping[str, pd.Index]) -> dict[str, str]:
    """The decisions to leave unexplained, each with its reason."""
    reasons = {}
    for name, rows in leads.items():
        if (beaten := (rows.max(axis=1) <= TIE) & (rows.min(axis=1) < -TIE)).any():
            better = rivals[name][int(beaten.argmax())]
            reasons[name] = f"the rejected '{better}' was at least as good on every criterion"
    possible = {name: rows for name, rows in leads.items() if name not in reasons}
    shed = _shed(possible)
    for name in shed:
        if programs.conflict([possible[name]]):
            reasons[name] = "a rejected option comes first whatever the weights"
            del possible[name]
    shed = [name for name in shed if name in possible]
    for name in _fewer(possible, len(shed)) or shed:
        reasons[name] = "the weights that it needs conflict with the other decisions"
    return {name: reasons[name] for name in leads if name in reasons}


def _shed(leads: Mapping[str, Floats]) -> list[str]:
    """Leave out those that fall furthest short until the rest are explained, then take back what fits."""
    kept, shed = dict(leads), []
    while kept:
        short = programs.shortfalls(list(kept.values()))
        failing = int((short > programs.TOLERANCE).sum())
        if not failing:
            break
        # A long record sheds several at a time, to save programs.
        names = list(kept)
        for index in np.argsort(-short, kind="stable")[: 1 + failing // 4]:
            shed.append(names[index])
            del kept[names[index]]
    for name in reversed(shed):
        if not programs.conflict([*kept.values(), leads[name]]):
            kept[name] = leads[name]
    return [name for name in leads if name not in kept]


def _fewer(leads: Mapping[str, Floats], count: int) -> list[str]:
    """The smallest set to leave out, if the search finds one of fewer than `count` decisions.

    One of every conflict must go, so the search tries each of them in turn, breadth first.
    """
    trials: list[frozenset[str]] = [frozenset()]
    for dropped in trials:
        if len(dropped) >= count:
            break
        kept = [name for name in leads if name not in dropped]
        conflict = programs.conflict([leads[name] for name in kept])
        if not conflict:
            return list(dropped)
        trials += [trial for index in conflict if (trial := dropped | {kept[index]}) not in trials]
        del trials[_MOST_PROGRAMS:]
    return []
