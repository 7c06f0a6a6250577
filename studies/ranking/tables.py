"""The ranking itself as tables, chapters and the keys of result.json."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from mcda import Ranking, plots
from mcda.methods import METHOD_NAMES
from studies.ranking.decision import Decision
from studies.ranking.summary import better, how_scored, why_it_wins
from studies.report.blocks import Block, Chapter, Details, FigureBlock, TableBlock, Text
from studies.tables import name_key

_TERMINAL_ROWS = 20
_REPORT_ROWS = 60
# More scores than these would run over the edge of a terminal or a printed page.
_SCORES_ACROSS = 6
_OWN_COLUMNS = ("name", "score", "rank", "dominated", "excluded")


@dataclass(frozen=True)
class _RankedRows:
    """The key `ranking`, made only if it is written: for a large table it costs more than the analysis."""

    ranking: Ranking

    def __iter__(self) -> Iterator[dict[str, Any]]:
        ranking, criteria = self.ranking, list(self.ranking.scales)
        columns = (ranking.values.index, ranking.ranks, ranking.score, ranking.scores, ranking.dominated)
        for name, place, score, scores, dominated in zip(
            *(column.to_numpy()[ranking.order].tolist() for column in columns), strict=True
        ):
            named = dict(zip(criteria, scores, strict=True))
            yield {"name": name, "rank": place, "score": score, "scores": named, "dominated": dominated}


def scales_result(ranking: Ranking) -> dict[str, Any]:
    """Each criterion's direction and scale, as result.json holds them."""
    return {
        name: {
            "direction": each.criterion.direction,
            "scale": each.kind,
            "worst": each.worst,
            "best": each.best,
        }
        for name, each in ranking.scales.items()
    }


def result(decision: Decision) -> dict[str, Any]:
    """The keys of result.json that describe the ranking."""
    ranking, alone = decision.ranking, decision.comparison
    return {
        "method": ranking.method,
        "criteria": scales_result(ranking),
        "weights": ranking.weights,
        "ranking": _RankedRows(ranking),
        "excluded": ranking.excluded,
        "compare_with": alone and {"column": alone.criteria[0].name, "winners": alone.winners},
        "weighting": decision.weighting.result,
        "choices": decision.weighting.choices_result(ranking),
    }


def full_ranking(decision: Decision, columns: pd.DataFrame) -> pd.DataFrame:
    """Every variant with its given and derived `columns`: the best first, the excluded last and unranked."""
    ranking = decision.ranking
    given = columns.rename(columns=lambda name: f"{name} (given)" if name_key(name) in _OWN_COLUMNS else name)
    table = given.assign(
        score=ranking.score, rank=ranking.ranks.astype("Int64"), dominated=ranking.dominated.astype("boolean")
    )
    if len(ranking.excluded):
        table["excluded"] = ranking.excluded
    return table.loc[ranking.values.index[ranking.order].append(ranking.excluded.index)]


def sheets(decision: Decision, full: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Every step from the values to the rank."""
    steps = {"Ranking": full, "Scores": decision.ranking.table, "Criteria": _criteria(decision.ranking)}
    return steps if decision.discounted is None else {**steps, "Discounted costs": _discounted(decision)}


def terminal(decision: Decision) -> list[TableBlock]:
    """The ranking, and the derived columns if there are any."""
    blocks = [_standings(decision.ranking, _TERMINAL_ROWS, {})]
    if decision.variants.derived:
        blocks.append(TableBlock(_derived(decision), "Derived columns", _TERMINAL_ROWS))
    return blocks


def ranking_chapter(decision: Decision) -> Chapter:
    """The standings, and what they are made of."""
    ranking = decision.ranking
    blocks: list[Block] = [Text(why)] if (why := why_it_wins(ranking, decision.labels)) else []
    blocks.append(_standings(ranking, _REPORT_ROWS, decision.labels))
    if ranking.method == "index":
        caption = (
            "E* is the sum of each criterion's weight times its score. A variant that was best on every "
            "criterion would reach 1."
        )
        blocks.append(
            FigureBlock("contributions", plots.contributions(ranking, labels=decision.labels), caption)
        )
    if len(ranking.excluded):
        excluded = ranking.excluded.rename_axis("variant").to_frame("limit broken")
        blocks.append(TableBlock(excluded, "Excluded before scoring"))
    criteria = TableBlock(_criteria(ranking), "The criteria, and how their values became scores")
    blocks.append(
        criteria if len(ranking.criteria) <= _SCORES_ACROSS else Details("The criteria", [criteria])
    )
    return Chapter("The ranking", blocks)


def explorer(decision: Decision, columns: pd.DataFrame) -> list[Chapter]:
    """The explorer, if there is a trade-off to explore."""
    from studies.report.explorer import explorer_chapter

    ranking, variants = decision.ranking, decision.variants
    if len(ranking.order) == 1 or len(ranking.criteria) == 1:
        return []
    further = columns.drop(columns=[variants.header(each.name) for each in ranking.criteria])
    units = {name: each.unit for name, each in variants.derived.items()}
    presets, labels = decision.weighting.presets, decision.labels
    return [explorer_chapter(ranking, presets=presets, columns=further, units=units, labels=labels)]


def inputs_chapter(decision: Decision, full: pd.DataFrame) -> Chapter:
    """The values behind the scores, given and derived."""
    ranking, variants = decision.ranking, decision.variants
    shown = full[[name for name in full if name not in _OWN_COLUMNS and name not in variants.derived]]
    blocks: list[Block] = [TableBlock(shown.rename_axis("variant"), "As given")] if shown.shape[1] else []
    if variants.derived:
        blocks.append(TableBlock(_derived(decision), "Derived columns"))
    if decision.discounted is not None:
        blocks += [
            Text("Discounted costs compare like with like only if every variant gives the same output."),
            TableBlock(
                _discounted(decision), f"Discounted costs by item, {variants.unit('discounted_costs')}"
            ),
        ]
    if len(ranking.criteria) > _SCORES_ACROSS:
        blocks.append(TableBlock(ranking.table.rename_axis("variant"), "The score on each criterion"))
    return Chapter("The variants", blocks, printed=False)


def _standings(ranking: Ranking, most_rows: int, labels: Mapping[str, str]) -> TableBlock:
    rows = ranking.order[:most_rows]
    names = ranking.values.index[rows]
    method = METHOD_NAMES[ranking.method]
    parts = [
        ranking.ranks.take(rows),
        names.to_series(name="variant"),
        ranking.score.take(rows).rename(method),
    ]
    caption = f"Ranking by {method}" + " (less is better)" * (ranking.scorer.sign < 0)
    if len(ranking.order) > most_rows:
        caption += f": the first {most_rows} of {len(ranking.order):,}"
    table = pd.concat(parts, axis=1)
    if len(ranking.criteria) <= _SCORES_ACROSS:
        table = pd.concat([table, ranking.scores.take(rows).rename(columns=labels)], axis=1)
        caption += ", with the score on each criterion (1 is best)"
    dominators = [ranking.dominator(name) for name in names]
    if any(name is not None for name in dominators):
        table = pd.concat([table, pd.Series(dominators, names, name="dominated by")], axis=1)
    return TableBlock(table.reset_index(drop=True), caption, most_rows)


def _criteria(ranking: Ranking) -> pd.DataFrame:
    rows = [
        {
            "criterion": each.name,
            "meaning": each.description,
            "group": each.group or "",
            "unit": each.unit,
            "better": better(each),
            "weight": ranking.weights[each.name],
            "scores": how_scored(ranking, each),
        }
        for each in ranking.criteria
    ]
    table = pd.DataFrame(rows)
    return table.loc[:, (table != "").any()]


def _derived(decision: Decision) -> pd.DataFrame:
    variants, ranking = decision.variants, decision.ranking
    columns = {
        f"{name} ({each.unit})" if each.unit else name: each.values for name, each in variants.derived.items()
    }
    return pd.DataFrame(columns, variants.names).loc[ranking.table.index].rename_axis("variant")


def _discounted(decision: Decision) -> pd.DataFrame:
    assert decision.discounted is not None
    return decision.discounted.parts.assign(total=decision.discounted.total).rename_axis("variant")
