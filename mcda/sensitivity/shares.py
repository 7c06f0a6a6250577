"""How often each variant takes each rank: SMAA-2 (Lahdelma and Salminen 2001)."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Literal

import numpy as np
import pandas as pd

from mcda.arrays import TIE, Floats, Positions
from mcda.errors import DecisionError
from mcda.notebook import as_html
from mcda.phrases import suggestion
from mcda.ranking import Ranking
from mcda.sensitivity.contenders import MOST_CONTENDERS, blocks, contenders
from mcda.sensitivity.draws import any_weights, ordered_weights, own_weights, resampled_weights
from mcda.weights import Panel

Distribution = Literal["uniform", "triangular"]

# Among contenders, the lower ranks say nothing about the whole table.
_RANKS_AMONG_CONTENDERS = 10


@dataclass(frozen=True, eq=False)
class Uncertain:
    """The lowest and highest that a criterion's values may be, by variant.

    Each cell is drawn on its own: evenly between its ends, or from a triangle that peaks at the table's
    value. A variant left out of `low` or `high`, or NaN there, has the table's value for that end.

    Attributes:
        low: The lowest values by variant, in the criterion's unit.
        high: The highest values by variant, in the criterion's unit.
        distribution: "uniform" or "triangular".

    References:
        Lahdelma and Salminen (2001), SMAA-2, Operations Research 49, 444-454.
    """

    low: pd.Series
    high: pd.Series
    _: KW_ONLY
    distribution: Distribution = "uniform"


@dataclass(frozen=True, eq=False)
class RankShares:
    """The outcome of many draws.

    Attributes:
        shares: The share of draws in which each variant (row) takes each rank (column, from 1).
            Variants that tie split the ranks that they occupy, so each column sums to 1.
        central_weights: For each variant that ever wins, the mean of the weights with which it does.
        shortfall: In 95 % of the draws, the ranking's own winner is no further than this behind the best.
        draws: How many draws were made.
        left_out: How many variants of a very large table were not followed; see `contenders`.
    """

    shares: pd.DataFrame
    central_weights: pd.DataFrame
    shortfall: float
    draws: int
    left_out: int

    def _repr_html_(self) -> str:
        return as_html(f"Share of {self.draws:,} draws at each rank", self.shares.add_prefix("rank "))

    @property
    def first(self) -> pd.Series:
        """The share of draws that each variant wins."""
        return self.shares.iloc[:, 0].rename("first_rank_share")


def rank_shares(
    ranking: Ranking,
    weights: Literal["any", "same_order", "fixed"] | Panel | Floats = "any",
    *,
    uncertain: Mapping[str, Uncertain] | None = None,
    seed: int = 0,
) -> RankShares:
    """Rank the variants under many sets of weights, and count the ranks that each takes.

    Args:
        ranking: The result of `rank`.
        weights: 10,000 draws from "any" weights, or from those in the "same_order" as the ranking's; or they
            stay "fixed" at the ranking's. A panel stands for its experts, redrawn with replacement.
            An array gives the draws themselves, a row each.
        uncertain: The values that are drawn too, by criterion. They are scored on the ranking's own scales,
            and the permissible limits are not applied again. This needs a ranking by E*.
        seed: The seed of the draws.

    Returns:
        The share of draws, from 0 to 1, in which each variant takes each rank. `first` has those of rank 1.

    References:
        Lahdelma and Salminen (2001), SMAA-2, Operations Research 49, 444-454.

    Examples:
        >>> import mcda, pandas as pd
        >>> sites = pd.DataFrame({"cost": [100, 200], "energy": [10, 30]}, index=["Small", "Big"])
        >>> criteria = [mcda.minimise("cost"), mcda.maximise("energy")]
        >>> ranking = mcda.rank(sites, criteria, {"cost": 3, "energy": 1})
        >>> mcda.rank_shares(ranking).first.round(1).to_dict()
        {'Small': 0.5, 'Big': 0.5}
    """
    weights = _drawn(ranking, weights, seed)
    cells = [_UncertainColumn.of(ranking, name, each) for name, each in sorted((uncertain or {}).items())]
    # Under one fixed set of weights, the contenders are simply the variants with the highest scores.
    is_fixed = bool((weights == weights[0]).all())
    rows = contenders(ranking, weights[:1] if is_fixed else weights)
    left_out = len(ranking.order) - len(rows)
    shown = len(rows) if len(ranking.order) <= MOST_CONTENDERS else _RANKS_AMONG_CONTENDERS
    scorer, generator = ranking.scorer.among(rows), np.random.default_rng([seed, 1])
    counts, winning = np.zeros((len(rows), shown)), np.zeros((len(rows), weights.shape[1]))
    winner, shortfalls = int(np.searchsorted(rows, ranking.order[0])), []
    for block in blocks(weights, len(rows)):
        merit = scorer.merit(block)
        for column in cells:
            merit += block[:, column.position, None] * column.score_changes(rows, len(block), generator)
        counts += _count_ranks(merit, shown)
        best = merit.max(axis=1)
        shortfalls.append(best - merit[:, winner])
        is_first = merit >= best[:, None] - TIE
        winning += is_first.T @ (block / is_first.sum(axis=1, keepdims=True))
    names, wins = ranking.values.index[rows], winning.sum(axis=1)
    central = winning[wins > 0] / wins[wins > 0, None]
    return RankShares(
        shares=pd.DataFrame(np.round(counts / len(weights), 12) + 0.0, names, range(1, shown + 1)),
        central_weights=pd.DataFrame(central, names[wins > 0], ranking.weights.index),
        shortfall=float(np.quantile(np.concatenate(shortfalls), 0.95)),
        draws=len(weights),
        left_out=left_out,
    )


def _drawn(ranking: Ranking, weights: str | Panel | Floats, seed: int) -> Floats:
    if isinstance(weights, Panel):
        return resampled_weights(ranking, weights.experts, competence=weights.competence, seed=seed)
    if isinstance(weights, str):
        drawers = {"any": any_weights, "same_order": ordered_weights}
        if weights not in (known := [*drawers, "fixed"]):
            raise DecisionError(f"'{weights}' is no way to draw weights. {suggestion(weights, known)}")
        return drawers[weights](ranking, seed=seed) if weights in drawers else own_weights(ranking)
    weights = np.asarray(weights, dtype=float)
    is_shaped = weights.ndim == 2 and len(weights) > 0 and weights.shape[1] == len(ranking.weights)
    if not (is_shaped and (weights >= 0).all() and np.allclose(weights.sum(axis=1), 1)):
        raise DecisionError("Give the draws as rows of weights, one for each criterion, that sum to 1.")
    return weights


def _count_ranks(merit: Floats, shown: int) -> Floats:
    """How often each variant takes each of the first `shown` ranks in these draws (draws by variants)."""
    variants = merit.shape[1]
    order, is_tied = _in_order(merit)
    has_tie = is_tied[:, :shown].any(axis=1)
    cells = order[~has_tie, :shown] * shown + np.arange(shown)
    counts = np.bincount(cells.ravel(), minlength=variants * shown).reshape(variants, shown).astype(float)
    if has_tie.any():
        counts += _count_tied_ranks(order[has_tie], is_tied[has_tie], shown)
    return counts


def _in_order(merit: Floats) -> tuple[Positions, np.ndarray]:
    """Each draw's variants, best first, and whether each is tied with the next.

    Sorting numbers is several times faster than finding their order. So each score carries the variant's
    place in its last bits, which moves it by far less than a tie.
    """
    places = (1 << merit.shape[1].bit_length()) - 1
    marked = np.negative(merit, dtype=np.float64)
    if not np.abs(marked).max() * places * np.finfo(float).eps < TIE / 100:
        order = np.argsort(marked, axis=1)
        return order, np.diff(np.take_along_axis(marked, order, axis=1), axis=1) <= TIE
    bits = marked.view(np.int64)
    bits &= ~places
    bits |= np.arange(merit.shape[1])
    marked.sort(axis=1)
    return bits & places, np.diff(marked, axis=1) <= TIE


def _count_tied_ranks(order: Positions, is_tied: np.ndarray, shown: int) -> Floats:
    """As `_count_ranks`, with each run of tied variants sharing its ranks equally."""
    draws, variants = order.shape
    starts = np.flatnonzero(np.hstack([np.ones((draws, 1), dtype=bool), ~is_tied]))
    sizes = np.diff(starts, append=order.size)
    first, size = np.repeat(starts % variants, sizes), np.repeat(sizes, sizes)
    # A share is switched on at the run's first rank and off after its last; a running sum fills between.
    offsets, cells = order.ravel() * (shown + 1), variants * (shown + 1)
    on = np.bincount(offsets + np.minimum(first, shown), 1 / size, cells)
    off = np.bincount(offsets + np.minimum(first + size, shown), 1 / size, cells)
    counts: Floats = (on - off).reshape(variants, shown + 1).cumsum(axis=1)[:, :shown]
    return counts


@dataclass(frozen=True, eq=False)
class _UncertainColumn:
    ranking: Ranking
    name: str
    position: int
    low: Floats
    high: Floats
    distribution: Distribution

    @classmethod
    def of(cls, ranking: Ranking, name: str, given: Uncertain) -> "_UncertainColumn":
        if ranking.method != "index":
            raise DecisionError("Uncertain values can be drawn only for a ranking by E* (method 'index').")
        if name not in ranking.scales:
            raise DecisionError(
                f"'{name}' is uncertain but is no criterion. {suggestion(name, ranking.scales)}"
            )
        if given.distribution not in ("uniform", "triangular"):
            raise DecisionError(f"'{given.distribution}' is no distribution. Use 'uniform' or 'triangular'.")
        values, scale = ranking.values[name], ranking.scales[name]
        low, high = (
            end.reindex(values.index).fillna(values).to_numpy(float) for end in (given.low, given.high)
        )
        is_sound = (low <= values.to_numpy()) & (values.to_numpy() <= high) & np.isfinite(high - low)
        if not is_sound.all():
            row = int(is_sound.argmin())
            raise DecisionError(
                f"The uncertain range of '{name}' for variant '{values.index[row]}' runs from "
                f"{low[row]:g} to {high[row]:g}. It must be finite and hold the table's value, "
                f"{values.iloc[row]:g}."
            )
        if scale.kind == "constant" and (low < high).any():
            raise DecisionError(
                f"'{name}' is uncertain, but all variants have the same value, so it has no scale to be "
                "scored on. Fix its 'worst' and 'best'."
            )
        try:
            scale.check(low, values.index)
        except DecisionError as error:
            raise DecisionError(f"At the low end of the uncertain values: {error}") from None
        return cls(ranking, name, list(ranking.scales).index(name), low, high, given.distribution)

    def score_changes(self, rows: Positions, draws: int, generator: np.random.Generator) -> Floats:
        """How far the score of a drawn value lies from that of the table's (draws by rows)."""
        low, high = self.low[rows], self.high[rows]
        likeliest = self.ranking.values[self.name].to_numpy()[rows]
        chance = generator.random((draws, len(rows)))
        if self.distribution == "uniform":
            drawn = low + chance * (high - low)
        else:
            rising = low + np.sqrt(chance * (high - low) * (likeliest - low))
            falling = high - np.sqrt((1 - chance) * (high - low) * (high - likeliest))
            drawn = np.where(chance * (high - low) < likeliest - low, rising, falling)
        scale = self.ranking.scales[self.name]
        return scale.score(drawn) - scale.score(likeliest)
