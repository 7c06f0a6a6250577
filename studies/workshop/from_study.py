"""A workshop's criteria, ranges and variants, taken from a ranking study or a design study."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, cast

import pandas as pd

import mcda
from mcda.phrases import listing
from studies.context import Context
from studies.errors import InputError
from studies.running import open_study, results_folder
from studies.studyfile.schema import Study
from studies.tables import ReadOptions, read_table
from studies.tables.names import is_unit, name_key
from studies.workshop.model import LONGEST_TEXT, MOST_CRITERIA, Criterion, Setup, Variants

if TYPE_CHECKING:
    from studies.design.schema import DesignStudy
    from studies.ranking.schema import RankingStudy

MOST_VARIANTS = 10_000


def setup_from_study(path: Path) -> tuple[Setup, list[str]]:
    """The set-up, and warnings. The study's own weights are not read: they may be this workshop's."""
    study, context = open_study(path)
    if study.kind == "ranking":
        return _from_ranking(path, cast("RankingStudy", study), context), context.warnings
    if study.kind == "design":
        return _from_design(path, cast("DesignStudy", study), context), context.warnings
    raise InputError(
        f"{path}: a {study.kind} study has no criteria to weigh. Name a ranking or a design study."
    )


def _from_ranking(path: Path, study: "RankingStudy", context: Context) -> Setup:
    from studies.ranking.decision import decide

    ranking = decide(
        study.model_copy(update={"weights": None}), context.table(study.variants), context
    ).ranking
    headings = [_without_unit(criterion) for criterion in ranking.criteria]
    return _with_variants(path, study, ranking, headings, context)


def _without_unit(criterion: mcda.Criterion) -> str:
    """A column's name for people. Its unit is shown with the range."""
    *words, last = criterion.name.split("_")
    words = words if words and criterion.unit and is_unit(last) else [*words, last]
    return " ".join(word.upper() if word in ("npv", "irr") else word for word in words)


def _from_design(path: Path, study: "DesignStudy", context: Context) -> Setup:
    from studies.design.goals import criteria_of, metric_named

    criteria = criteria_of(study)
    headings = [metric_named(criterion.name, "").label for criterion in criteria]
    front = results_folder(path) / "front.csv"
    if not front.is_file():
        context.warn(
            f"There is no {front}, so no designs to rank, and only the ranges that the study fixes. "
            f"Run `hydro-mcda run {path}` first, or type in the ranges."
        )
        shown = [_as_shown(c, h, c.worst, c.best) for c, h in zip(criteria, headings, strict=True)]
        return _setup(path, study, shown, None)
    if context.input_hashes()[path.name] not in _inputs_of_run(front.with_name("result.json")):
        context.warn(f"{path} has changed since {front} was written. If the designs differ, run it again.")
    table = read_table(front, ReadOptions(decimal="."), on_warning=context.warn)
    values = pd.DataFrame({c.name: table.numbers(c.name) for c in criteria}, index=table.text("name"))
    return _with_variants(path, study, mcda.rank(values, criteria, scale=study.scale), headings, context)


def _inputs_of_run(record: Path) -> list[str]:
    """The hashes of a run's inputs, as far as its record can be read."""
    try:
        return list(json.loads(record.read_bytes())["inputs"].values())
    except (OSError, ValueError, KeyError):
        return []


def _with_variants(
    path: Path, study: Study, ranking: mcda.Ranking, headings: list[str], context: Context
) -> Setup:
    scales = ranking.scales.values()
    if on_ratio := [scale.criterion.name for scale in scales if scale.kind == "ratio"]:
        context.warn(
            f"{path} scores {listing(on_ratio)} by ratio, where the swing from worst to best earns only part "
            'of a weight. The experts are asked about that swing, so their weights fit scale = "range" best.'
        )
    criteria = [_as_shown(s.criterion, h, s.worst, s.best) for s, h in zip(scales, headings, strict=True)]
    if len(ranking.values) > MOST_VARIANTS:
        context.warn(f"{path} has over {MOST_VARIANTS:,} variants, so the workshop takes only their ranges.")
        return _setup(path, study, criteria, None)
    variants = Variants(
        names=tuple(map(str, ranking.values.index)),
        values=tuple(map(tuple, ranking.values.to_numpy().tolist())),
        criteria=ranking.criteria,
        scale=ranking.scale,
        method=ranking.method,
        is_front=study.kind == "design",
    )
    return _setup(path, study, criteria, variants)


def _as_shown(criterion: mcda.Criterion, heading: str, worst: float | None, best: float | None) -> Criterion:
    ends = [criterion.describe(end) if criterion.words and end is not None else end for end in (worst, best)]
    return Criterion(
        name=criterion.name,
        heading=heading,
        description=criterion.description[:LONGEST_TEXT],
        unit=criterion.unit,
        direction=criterion.direction,
        worst=ends[0],
        best=ends[1],
        is_share=_is_share(criterion, worst, best),
    )


def _is_share(criterion: mcda.Criterion, *ends: float | None) -> bool:
    called_share = criterion.description.lower().startswith("share of") and not criterion.unit
    return called_share and all(end is not None and 0 <= end <= 1 for end in ends)


def _setup(path: Path, study: Study, criteria: list[Criterion], variants: Variants | None) -> Setup:
    if not 2 <= len(criteria) <= MOST_CRITERIA:
        raise InputError(
            f"{path}: a workshop weighs 2 to {MOST_CRITERIA} criteria, and this study has {len(criteria)}. "
            "Start without --study, and type in the criteria or their groups."
        )
    if len({name_key(criterion.label) for criterion in criteria}) < len(criteria):
        criteria = [criterion.model_copy(update={"heading": ""}) for criterion in criteria]
    title = study.title[:LONGEST_TEXT] or Setup().title
    # A study's first note is its one-sentence label: what is illustrative or assumed.
    notices = tuple(f"From the study: {note}" for note in study.notes[:1])
    return Setup(title=title, criteria=tuple(criteria), variants=variants, notices=notices)
