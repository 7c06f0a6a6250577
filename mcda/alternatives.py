"""A short list of good variants that clearly differ from the winner and from each other."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from mcda.arrays import TIE, Floats, Positions
from mcda.ranking import Ranking
from mcda.sensitivity.change import smallest_change

Role = Literal["winner", "balanced", "different"]

# Two variants clearly differ if they lie this share of some criterion's range apart.
CLEARLY_APART = 0.2
# A balanced variant's weakest score is at least this share of the best weakest score.
_NEARLY_AS_BALANCED = 0.8
_BALANCED_TRIES = 40
# The small share of the sum that breaks ties in the Tchebycheff distance.
_AUGMENTATION = 1e-4


@dataclass(frozen=True)
class Alternative:
    """A variant on the short list, and why it is there."""

    name: Hashable
    role: Role


def short_list(ranking: Ranking, *, count: int = 5) -> list[Alternative]:
    """The winner, a balanced variant that no weighted sum would pick if there is one, and other good ones.

    None is dominated. The others come from the best quarter by E*, or from up to half of a short table.
    Each is chosen as far as can be from those before, and they are listed best first.
    """
    rows = ranking.order[~ranking.dominated.to_numpy()[ranking.order]]
    scores = ranking.scores.to_numpy()[rows]
    spread = np.ptp(scores, axis=0)
    telling = CLEARLY_APART * spread > TIE
    points = (scores - scores.min(axis=0))[:, telling] / spread[telling]
    roles: dict[int, Role] = {0: "winner"}
    if len(rows) > 1 and telling.any():
        if (balanced := _balanced(ranking, rows, points)) is not None:
            roles[balanced] = "balanced"
        good = points[: max(len(rows) // 4, min(2 * count, len(rows) // 2 + 1))]
        while len(roles) < count:
            apart = np.min([np.abs(good - points[place]).max(axis=1) for place in roles], axis=0)
            if apart.max() < CLEARLY_APART:
                break
            roles[int(apart.argmax())] = "different"
    places = sorted(roles, key=lambda place: (roles[place] == "different", place))
    return [Alternative(ranking.values.index[rows[place]], roles[place]) for place in places]


def _balanced(ranking: Ranking, rows: Positions, points: Floats) -> int | None:
    """The variant nearest the ideal in its weakest criterion, among those that no weights put first."""
    shortfall = 1 - points
    distance = shortfall.max(axis=1) + _AUGMENTATION * shortfall.sum(axis=1)
    weakest = points.min(axis=1)
    fit = (weakest > 0) & (weakest >= _NEARLY_AS_BALANCED * weakest.max())
    fit &= np.abs(points - points[0]).max(axis=1) >= CLEARLY_APART
    candidates = np.flatnonzero(fit)
    for place in candidates[np.argsort(distance[candidates], kind="stable")[:_BALANCED_TRIES]]:
        if smallest_change(ranking, ranking.values.index[rows[place]]).verdict == "cannot win":
            return int(place)
    return None
