"""Checking and running a ranking study."""

from dataclasses import replace

import pandas as pd

import mcda
from mcda.methods import METHOD_NAMES
from mcda.phrases import listing
from mcda.sensitivity.draws import own_weights
from studies.context import Context
from studies.output.outcome import Outcome
from studies.ranking import tables
from studies.ranking.certainty import Certainty, analyse
from studies.ranking.decision import Decision, decide
from studies.ranking.schema import RankingStudy
from studies.ranking.summary import better, how_scored, who_wins
from studies.report.blocks import Bullets, Chapter
from studies.tables import Table


def check(study: RankingStudy, context: Context) -> list[str]:
    """Read and validate everything, and say what was understood."""
    decision = decide(study, context.table(study.variants), context)
    ranking = decision.ranking
    if decision.uncertain:
        # One draw is enough to refuse ranges that cannot be scored.
        mcda.rank_shares(ranking, own_weights(ranking, draws=1), uncertain=decision.uncertain)
    return [
        f"{len(decision.variants.names):,} variants, {len(ranking.order):,} of them admissible, are to be "
        f"ranked by {METHOD_NAMES[ranking.method]}.",
        *(f"{name} is excluded: {reason}." for name, reason in ranking.excluded.iloc[:10].items()),
        *decision.derivation,
        *(
            f"{each.name}: {better(each)} is better; {how_scored(ranking, each)}; "
            f"weight {ranking.weights[each.name]:.3f}{'; uncertain' * (each.name in decision.uncertain)}."
            for each in ranking.criteria
        ),
        *decision.weighting.summary,
        *_unused_columns(decision),
    ]


def run(study: RankingStudy, context: Context) -> Outcome:
    """Rank the study's variants, and put the winner to the test."""
    return rank_table(study, context.table(study.variants), context)


def rank_table(study: RankingStudy, table: Table, context: Context) -> Outcome:
    """As `run`, for variants that are read already. The report is made only if the context has a folder."""
    decision = decide(study, table, context)
    ranking, weighting = decision.ranking, decision.weighting
    certainty = analyse(
        ranking,
        weighting,
        seed=context.seed,
        explain=decision.explain,
        uncertain=decision.uncertain,
        labels=decision.labels,
    )
    context.warn(*certainty.warnings)
    sections, sheets, csv = [], {}, {}
    if context.out is not None:
        columns = decision.variants.all_columns()
        csv["ranking.csv"] = full = tables.full_ranking(decision, columns)
        sheets = {**tables.sheets(decision, full), **certainty.sheets, **weighting.sheets}
        if len(choices := weighting.choices(ranking)):
            sheets["Choices"] = choices.rename_axis("expert").to_frame()
        sections = _chapters(decision, certainty, columns, full)
    source = [weighting.headline(ranking)] if len(ranking.criteria) > 1 else []
    return Outcome(
        kind="ranking",
        title=study.title,
        summary=[*who_wins(decision), *source, *certainty.headlines],
        result={**tables.result(decision), **certainty.result},
        sections=sections,
        sheets=sheets,
        csv=csv,
        terminal=[
            *tables.terminal(decision),
            *certainty.terminal,
            *weighting.choice_tables(ranking, most_names=5),
        ],
        notices=[*weighting.notices, *decision.derivation],
    )


def _chapters(
    decision: Decision, certainty: Certainty, columns: pd.DataFrame, full: pd.DataFrame
) -> list[Chapter]:
    sure = certainty.chapters()
    sure[:1] = [replace(each, blocks=[Bullets(certainty.summary), *each.blocks]) for each in sure[:1]]
    return [
        tables.ranking_chapter(decision),
        *tables.explorer(decision, columns),
        *sure,
        *decision.weighting.chapters(decision.ranking),
        tables.inputs_chapter(decision, full),
    ]


def _unused_columns(decision: Decision) -> list[str]:
    variants = decision.variants
    used = {variants.header(criterion.name) for criterion in decision.ranking.criteria}
    others = [name for name in (*variants.table.columns[1:], *variants.derived) if name not in used]
    return [f"Carried along, but not scored: {listing(others, most=12, quote=False)}."] if others else []
