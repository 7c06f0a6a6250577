"""A workshop's criteria, ranges and variants, taken from a ranking study or a design study."""

from pathlib import Path

import mcda
from mcda.phrases import listing
from studies.context import Context
from studies.errors import InputError
from studies.running import open_study
from studies.studyfile.schema import Study
from studies.tables.names import is_unit, name_key
from studies.workshop.model import LONGEST_TEXT, MOST_CRITERIA, Criterion, Setup, Variants

MOST_VARIANTS = 10_000


def setup_from_study(path: Path) -> tuple[Setup, list[str]]:
    """The set-up, and warnings. The study's own weights are not read: they may be this workshop's."""
    from studies.ranking.decision import decide
    from studies.ranking.schema import RankingStudy

    study, context = open_study(path)
    if isinstance(study, RankingStudy):
        ranking = decide(
            study.model_copy(update={"weights": None}), context.table(study.variants), context
        ).ranking
        return _with_variants(path, study, ranking, context), context.warnings
    raise InputError(
        f"{path}: a {study.kind} study has no criteria to weigh. Name a ranking or a design study."
    )


def _with_variants(path: Path, study: Study, ranking: mcda.Ranking, context: Context) -> Setup:
    scales = ranking.scales.values()
    if on_ratio := [scale.criterion.name for scale in scales if scale.kind == "ratio"]:
        context.warn(
            f"{path} scores {listing(on_ratio)} by ratio, where the swing from worst to best earns only part of "
            'a weight. The experts are asked about that swing, so their weights fit scale = "range" better.'
        )
    criteria = [_as_shown(scale.criterion, scale.worst, scale.best) for scale in scales]
    if len(ranking.values) > MOST_VARIANTS:
        context.warn(f"{path} has over {MOST_VARIANTS:,} variants, so the workshop takes only their ranges.")
        return _setup(path, study, criteria, None)
    variants = Variants(
        names=tuple(map(str, ranking.values.index)),
        values=tuple(map(tuple, ranking.values.to_numpy().tolist())),
        criteria=ranking.criteria,
        scale=ranking.scale,
        method=ranking.method,
    )
    return _setup(path, study, criteria, variants)


def _as_shown(criterion: mcda.Criterion, worst: float | None, best: float | None) -> Criterion:
    ends = [criterion.describe(end) if criterion.words and end is not None else end for end in (worst, best)]
    return Criterion(
        name=criterion.name,
        heading=_heading(criterion),
        description=criterion.description[:LONGEST_TEXT],
        unit=criterion.unit,
        direction=criterion.direction,
        worst=ends[0],
        best=ends[1],
    )


def _heading(criterion: mcda.Criterion) -> str:
    """A column's name for people: without the unit, which is shown with the range."""
    *words, last = criterion.name.split("_")
    words = words if words and criterion.unit and is_unit(last) else [*words, last]
    return " ".join(word.upper() if word in ("npv", "irr", "ghg") else word for word in words)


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
    return Setup(title=title, criteria=tuple(criteria), variants=variants, notices=tuple(study.notes[:1]))
