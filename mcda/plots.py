"""Figures of a ranking and of how sure it is. matplotlib is loaded only when one is drawn."""

import textwrap
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mcda.groups import criterion_groups
from mcda.ranking import Ranking
from mcda.sensitivity.shares import RankShares, rank_shares
from mcda.sensitivity.stability import stability_intervals
from mcda.style import COLOURS, MUTED, literal, new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["contributions", "rank_acceptability", "stability"]

MOST_BARS = 20
MOST_INTERVALS = 30
_BAR_HEIGHT = 0.7
_RANK_SHADES = ("#08306B", "#2171B5", "#6BAED6", "#C6DBEF")
_LOWER_RANKS = "#E3E7EA"


def contributions(ranking: Ranking, *, labels: Mapping[str, str] | None = None) -> "Figure":
    """Draw what each criterion adds to E* of the 20 best variants: V_i l_ji, stacked.

    Args:
        ranking: The result of `rank`. The bars add up to E*, whichever method ranked.
        labels: What to call the criteria, by name.

    Returns:
        A matplotlib figure. A notebook shows it, and its `savefig` writes it to a file.

    References:
        Shchavelev and Fedorov (1988), Gidrotekhnicheskoe Stroitel'stvo 2, 17-21.

    Examples:
        >>> import mcda, pandas as pd
        >>> sites = pd.DataFrame({"cost": [100, 200], "energy": [10, 30]}, index=["Small", "Big"])
        >>> criteria = [mcda.minimise("cost"), mcda.maximise("energy")]
        >>> ranking = mcda.rank(sites, criteria, {"cost": 3, "energy": 1})
        >>> [label.get_text() for label in mcda.plots.contributions(ranking).axes[0].get_yticklabels()]
        ['Small', 'Big']
    """
    parts = (ranking.scores.take(ranking.order[:MOST_BARS])) * ranking.weights
    if parts.shape[1] > len(COLOURS):
        groups = criterion_groups(ranking.criteria)
        parts = pd.DataFrame({group: parts[members].sum(axis=1) for group, members in groups.items()})
    colours = list(COLOURS)
    if parts.shape[1] > len(COLOURS):
        largest = parts.abs().sum().nlargest(len(COLOURS) - 1).index
        rest = parts.drop(columns=largest)
        parts = parts[largest].assign(**{f"{rest.shape[1]} others": rest.sum(axis=1)})
        colours[-1] = MUTED
    figure, axes = _bar_figure(parts.index)
    ends = _stack(axes, parts.rename(columns=labels or {}), colours)
    for row, (end, total) in enumerate(zip(ends, parts.sum(axis=1), strict=True)):
        _note(axes, f"{total:.3f}", end, row, side=1)
    axes.set_xlim(right=max(1.0, 1.1 * ends.max()))
    axes.set_xlabel("E*: weight times score, summed over the criteria")
    _legend(figure, axes.get_legend_handles_labels()[0])
    return figure


def stability(ranking: Ranking, intervals: pd.DataFrame | None = None) -> "Figure":
    """Draw the interval of each weight in which the winner stays first, and who takes over.

    Args:
        ranking: The result of `rank`.
        intervals: The result of `stability_intervals`, which is worked out if left out.

    Returns:
        A matplotlib figure. A notebook shows it, and its `savefig` writes it to a file.

    References:
        This project's own procedure; docs/methods/ranking.md describes it.
    """
    intervals = stability_intervals(ranking) if intervals is None else intervals
    if len(intervals) > MOST_INTERVALS:
        widths = intervals["high"] - intervals["low"]
        intervals = intervals[intervals.index.isin(widths.nsmallest(MOST_INTERVALS).index)]
    figure, axes = _bar_figure(intervals.index)
    rows = np.arange(len(intervals))
    axes.barh(rows, 1.0, height=0.6, color=_LOWER_RANKS, label="Another takes over")
    stays = f"{_label(ranking.winner)} stays first"
    axes.barh(
        rows, intervals["high"] - intervals["low"], 0.6, intervals["low"], color=COLOURS[4], label=stays
    )
    axes.plot(intervals["weight"], rows, "D", color="black", markersize=5, label="Weight used", clip_on=False)
    for row, (_, interval) in enumerate(intervals.iterrows()):
        for rival, end, side in (
            (interval["below"], interval["low"], -1),
            (interval["above"], interval["high"], 1),
        ):
            room = int(85 * (end if side < 0 else 1 - end)) - 1
            if rival is not None and room >= min(len(str(rival)), 6):
                _note(axes, _label(rival, room), end, row, side)
    axes.set(xlim=(0, 1), xlabel="Weight of the criterion, the others keeping their proportions")
    _legend(figure, axes.get_legend_handles_labels()[0])
    return figure


def rank_acceptability(ranking: Ranking, experiments: Mapping[str, RankShares] | None = None) -> "Figure":
    """Draw how often the leading variants take the first ranks.

    Args:
        ranking: The result of `rank`.
        experiments: Results of `rank_shares` by title, for a panel each. By default one, for any weights.

    Returns:
        A matplotlib figure. A notebook shows it, and its `savefig` writes it to a file.

    References:
        Lahdelma and Salminen (2001), SMAA-2, Operations Research 49, 444-454.
    """
    experiments = experiments or {"Any weights": rank_shares(ranking)}
    most_wins = pd.concat([each.first for each in experiments.values()], axis=1).max(axis=1)
    by_rank = ranking.ranks[most_wins.index].sort_values(kind="stable").index
    chosen = by_rank[:1].union(most_wins[by_rank].nlargest(MOST_BARS - 1).index, sort=False)
    names = by_rank[by_rank.isin(chosen)]
    figure, panels = new_figure(1, len(experiments), size=_size(len(names) + 1), sharey=True, squeeze=False)
    for axes, (title, each) in zip(panels[0], experiments.items(), strict=True):
        first = 100 * each.shares.iloc[:, : len(_RANK_SHADES)].reindex(names, fill_value=0.0)
        parts = first.rename(columns=lambda place: f"Rank {place}")
        if each.shares.shape[1] > len(_RANK_SHADES):
            parts["Lower"] = 100 - first.sum(axis=1)
        _name_rows(axes, names)
        handles = _stack_shares(axes, parts, [*_RANK_SHADES, _LOWER_RANKS])
        axes.set(xlim=(0, 100), xticks=[0, 50, 100], xlabel="% of draws")
        axes.set_title(textwrap.fill(literal(title), 72 // len(experiments)), fontsize=9)
    _legend(figure, handles)
    return figure


def _size(rows: int) -> tuple[float, float]:
    return 8.0, 1.4 + 0.3 * rows


def _bar_figure(names: pd.Index) -> tuple["Figure", Any]:
    figure, axes = new_figure(size=_size(len(names)))
    _name_rows(axes, names)
    return figure, axes


def _name_rows(axes: Any, names: pd.Index) -> None:
    axes.set_yticks(range(len(names)), [_label(name) for name in names])
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.grid(False, axis="y")


def _stack(axes: Any, parts: pd.DataFrame, colours: Iterable[str]) -> np.ndarray:
    """Stack the columns as bars, negative parts leftwards from zero. Returns where each bar ends."""
    right, left = np.zeros(len(parts)), np.zeros(len(parts))
    for (name, column), colour in zip(parts.items(), colours, strict=False):
        widths = column.to_numpy()
        starts = np.where(widths < 0, left, right)
        axes.barh(range(len(parts)), widths, _BAR_HEIGHT, starts, color=colour, label=_label(name))
        right, left = right + np.maximum(widths, 0), left + np.minimum(widths, 0)
    return right


def _stack_shares(axes: Any, parts: pd.DataFrame, colours: Iterable[str]) -> list[Any]:
    """As `_stack`, for parts that are never negative. Gives what draws each column.

    After the first column, each is one artist for all its bars, which is many times faster to make and draw.
    """
    from matplotlib.collections import PolyCollection

    rows, ends = np.arange(len(parts)), parts.to_numpy().cumsum(axis=1).T
    first, *shades = colours
    drawn = [axes.barh(rows, ends[0], _BAR_HEIGHT, color=first, label=_label(parts.columns[0]))]
    across = rows[:, None] + _BAR_HEIGHT / 2 * np.array([-1, -1, 1, 1])
    for name, start, end, colour in zip(parts.columns[1:], ends, ends[1:], shades, strict=False):
        corners = np.stack([np.column_stack([start, end, end, start]), across], axis=2)
        bars = PolyCollection(list(corners), facecolors=colour, edgecolors="none", label=_label(name))
        drawn.append(axes.add_collection(bars, autolim=False))
    return drawn


def _note(axes: Any, text: str, x: float, row: int, side: int) -> None:
    place = "left" if side > 0 else "right"
    axes.annotate(
        text, (x, row), (5 * side, 0), textcoords="offset points", ha=place, va="center", fontsize=8
    )


def _legend(figure: "Figure", handles: list[Any]) -> None:
    labels = [each.get_label() for each in handles]
    columns = max(1, min(len(labels), 110 // (max(map(len, labels)) + 6)))
    figure.legend(handles, labels, loc="outside lower center", ncols=columns, frameon=False, fontsize=9)


def _label(name: object, width: int = 32) -> str:
    text = str(name)
    # matplotlib leaves out of a legend any label that starts with an underscore.
    text = f" {text}" if text.startswith("_") else text
    return literal(text if len(text) <= width else f"{text[: width - 1]}…")
