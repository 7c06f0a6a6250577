"""The numbers that the explorer's scripts work on. Scores come from Python; the page only sums them."""

import re
from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mcda.arrays import TIE, Positions
from mcda.criteria import Criterion
from mcda.groups import Weights, criterion_weights
from mcda.ranking import Ranking
from studies.report.numbers import show

MOST_VARIANTS = 10_000
MOST_FURTHER_COLUMNS = 40


@dataclass(frozen=True)
class Wording:
    """How columns are named to the reader."""

    labels: Mapping[str, str]
    units: Mapping[str, str]
    #: Columns of shares of 1, which are shown in per cent.
    shares: Collection[str]

    def label(self, column: str) -> str:
        return self.labels.get(column) or column.replace("_", " ")

    def unit(self, column: str) -> str:
        return "%" if column in self.shares else self.units.get(column, "")

    def factor(self, column: str) -> int:
        return 100 if column in self.shares else 1

    def heading(self, column: str) -> str:
        label = self.label(column)
        # Only a plain word takes a capital: "pH" and "kWh" must stay as they are.
        word = re.split(r"[\s-]", label)[0]
        if len(word) > 1 and word.isalpha() and word.islower():
            label = label[0].upper() + label[1:]
        return f"{label} ({self.unit(column)})" if self.unit(column) else label


def page_data(
    ranking: Ranking,
    further: pd.DataFrame,
    wording: Wording,
    references: Collection[Hashable],
    short_list: Sequence[Hashable],
) -> dict[str, Any]:
    """Names and columns: the ranked variants best first, then the references that take no rank."""
    rows = _shown_rows(ranking, [*references, *short_list])
    values, scores = ranking.values.iloc[rows], ranking.scores.iloc[rows]
    outside = further.reindex(
        index=[name for name in references if name not in ranking.values.index], columns=values.columns
    ).dropna()
    if len(outside):
        values, scores = pd.concat([values, outside]), pd.concat([scores, ranking.score_values(outside)])
    names = values.index
    taken = {*values.columns, "name", "score", "rank"}
    extra = further[[name for name in further.columns if name not in taken][:MOST_FURTHER_COLUMNS]]
    return {
        "names": [str(name) for name in names],
        "ranked": len(rows),
        "references": np.flatnonzero(names.isin(references)),
        "shortList": names.get_indexer(pd.Index(short_list)),
        "criteria": [
            {
                **_column(each.name, values[each.name], wording),
                "scores": scores[each.name].to_numpy(),
                "better": _better(each),
                "words": each.words,
            }
            for each in ranking.criteria
        ],
        "further": [_column(str(name), column, wording) for name, column in extra.reindex(names).items()],
    }


def _shown_rows(ranking: Ranking, wanted: Collection[Hashable]) -> Positions:
    """The rows that the page holds, best first. Of too many, the wanted and the non-dominated come first."""
    order = ranking.order
    if len(order) <= MOST_VARIANTS:
        return order
    priority = np.where(ranking.values.index.isin(wanted), 0, 1 + ranking.dominated.to_numpy())
    return order[np.sort(np.argsort(priority[order], kind="stable")[:MOST_VARIANTS])]


def preset_weights(ranking: Ranking, presets: Mapping[str, Weights]) -> list[dict[str, Any]]:
    """The report's own weights first, under the name of the preset that they equal, and equal ones last."""
    own = ranking.weights.to_numpy()
    given = {
        label: criterion_weights(ranking.criteria, weights).to_numpy() for label, weights in presets.items()
    }
    equal = np.full(len(own), 1 / len(own))
    if not any(np.allclose(weights, equal, rtol=0, atol=TIE) for weights in given.values()):
        given["Equal weights"] = equal
    same = (label for label, weights in given.items() if np.allclose(weights, own, rtol=0, atol=TIE))
    first = next(same, "This report")
    given.pop(first, None)
    return [{"label": label, "weights": weights} for label, weights in [(first, own), *given.items()]]


def _column(name: str, values: "pd.Series[Any]", wording: Wording) -> dict[str, Any]:
    numeric = pd.api.types.is_numeric_dtype(values) and not pd.api.types.is_bool_dtype(values)
    return {
        "key": f"{name}_percent" if name in wording.shares else name,
        "label": wording.label(name),
        "unit": wording.unit(name),
        "numeric": numeric,
        "values": wording.factor(name) * values.to_numpy(dtype=float, na_value=np.nan)
        if numeric
        else [show(cell) for cell in values],
    }


def _better(criterion: Criterion) -> str:
    """Which way the value improves: "more", "less", or "between" where the best lies inside the range."""
    rises = np.diff([score for _, score in criterion.curve])
    if criterion.target is not None or ((rises > 0).any() and (rises < 0).any()):
        return "between"
    return "more" if criterion.direction == "max" else "less"
