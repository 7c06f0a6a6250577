"""A ranking study with its files read and its variants ranked."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import pandas as pd

import mcda
from mcda.criteria import criterion_names
from mcda.groups import criterion_groups
from mcda.variants import apply_limits
from studies.context import Context
from studies.errors import InputError, suggestion
from studies.ranking.discounting import Discounted, discount
from studies.ranking.economics import derive_economics
from studies.ranking.schema import RankingStudy
from studies.ranking.uncertainty import uncertain_values
from studies.ranking.variants import Derived, Variants
from studies.tables import Table
from studies.tables.names import tidy
from studies.weighting import Weighting, resolve_weights
from studies.weighting.labels import labels_for


@dataclass(frozen=True, eq=False)
class Decision:
    """All that a ranking study has found before the winner is put to the test."""

    variants: Variants
    ranking: mcda.Ranking
    weighting: Weighting
    uncertain: dict[str, mcda.Uncertain]
    #: The variants that the user asked about, as the table spells them.
    explain: tuple[str, ...]
    #: The ranking by the one column that the study sets beside E*.
    comparison: mcda.Ranking | None
    discounted: Discounted | None
    #: Sentences on how the derived columns were worked out.
    derivation: tuple[str, ...]
    #: What sentences and figures call the criteria and the derived columns.
    labels: dict[str, str]


def decide(study: RankingStudy, table: Table, context: Context) -> Decision:
    """Derive the columns, settle the weights and rank. Warnings go to the context."""
    variants = Variants.of(table)
    derivation, discounted = _derive(study, variants, context)
    criteria, values = _criteria(study, variants)
    limits = [mcda.Limit(variants.label(name), **limit.model_dump()) for name, limit in study.limits.items()]
    for limit in limits:
        values[limit.column] = variants.numbers(limit.column)
    with _placed(table):
        admissible = values[apply_limits(values, criteria, limits)[0]]
    labels = labels_for([*criterion_groups(criteria), *criterion_names(criteria), *variants.derived])
    weighting = resolve_weights(
        study.weights, criteria, context, scale=study.scale, variants=admissible, labels=labels
    )
    with _placed(table):
        ranking = mcda.rank(
            values, criteria, weighting.weights, scale=study.scale, method=study.method, limits=limits
        )
    decision = Decision(
        variants=variants,
        ranking=ranking,
        weighting=weighting,
        uncertain=_uncertain(study, variants),
        explain=tuple(_variant_named(name, variants) for name in study.explain),
        comparison=_comparison(study.compare_with, variants, ranking),
        discounted=discounted,
        derivation=tuple(derivation),
        labels=labels,
    )
    context.warn(*table.warnings, *ranking.warnings, *weighting.range_warnings(ranking))
    context.warn(*_near_limits(ranking, limits, decision.uncertain))
    return decision


@contextmanager
def _placed(table: Table) -> Iterator[None]:
    """Put the file's name in front of an error about its variants."""
    try:
        yield
    except mcda.DecisionError as error:
        raise InputError(f"{table.place}: {error}") from None


def _derive(study: RankingStudy, variants: Variants, context: Context) -> tuple[list[str], Discounted | None]:
    said = [] if study.economics is None else derive_economics(study.economics, variants, study.currency)
    if study.discounted_costs is None:
        return said, None
    yearly = context.table(study.discounted_costs.yearly)
    discounted = discount(study.discounted_costs, yearly, variants.names, study.currency)
    context.warn(*yearly.warnings)
    column = Derived(discounted.total, f"million {study.currency}/yr", "min", "Dynamic discounted costs")
    variants.add({"discounted_costs": column})
    return [*said, discounted.sentence], discounted


def _criteria(study: RankingStudy, variants: Variants) -> tuple[list[mcda.Criterion], pd.DataFrame]:
    """The criteria, and a column of numbers for each."""
    criteria, values, named = [], {}, dict[str, str]()
    for name, section in study.criteria.items():
        header, label = variants.header(name), variants.label(name)
        if named.setdefault(header, name) != name:
            raise InputError(
                f"{variants.table.place}: the criteria '{named[header]}' and '{name}' are both the column "
                f"'{header}'. Name it once."
            )
        if not section.words:
            # Parsing finds the unit of cells such as "$12" or "5 %".
            values[label] = variants.numbers(header)
        derived = variants.derived.get(header)
        criterion = section.criterion(
            label,
            unit=variants.unit(header),
            description=derived.description if derived else "",
            direction=derived.direction if derived else None,
        )
        if section.words:
            values[label] = variants.places(criterion)
        criteria.append(criterion)
    return criteria, pd.DataFrame(values, variants.names)


def _uncertain(study: RankingStudy, variants: Variants) -> dict[str, mcda.Uncertain]:
    columns = {}
    for name, section in study.criteria.items():
        if section.uncertainty is None or section.words:
            continue
        if study.method != "index":
            raise InputError(
                f'criteria.{name}.uncertainty: values can be drawn only for E*. Set method = "index"; the '
                "other methods are shown beside it."
            )
        for column in (name, *section.uncertainty.columns):
            columns[variants.label(column)] = variants.numbers(column, missing_ok=True)
    return uncertain_values(study.criteria, pd.DataFrame(columns, variants.names))


def _near_limits(
    ranking: mcda.Ranking, limits: Sequence[mcda.Limit], uncertain: dict[str, mcda.Uncertain]
) -> list[str]:
    """The draws do not apply the limits again, so say where the winner's own range crosses one."""
    bounds = [(each.name, each.least, each.most) for each in ranking.criteria]
    warnings = []
    for name, least, most in bounds + [(each.column, each.least, each.most) for each in limits]:
        if name not in uncertain:
            continue
        low, high = (end.to_dict()[ranking.winner] for end in (uncertain[name].low, uncertain[name].high))
        if (least is not None and low < least) or (most is not None and high > most):
            warnings.append(
                f"Within its uncertainty, {ranking.winner} may break the permissible limit on '{name}'. "
                "The shares of draws do not count that against it."
            )
    return warnings


def _variant_named(name: str, variants: Variants) -> str:
    matches = variants.names[variants.names.str.casefold() == tidy(name).casefold()]
    if len(matches) == 0:
        cure = suggestion(name, variants.names[:30] if len(variants.names) > 10_000 else variants.names)
        raise InputError(f"{variants.table.place}: there is no variant '{name}' to explain. {cure}")
    return str(matches[0])


def _comparison(name: str | None, variants: Variants, ranking: mcda.Ranking) -> mcda.Ranking | None:
    if name is None:
        return None
    header = variants.header(name)
    for criterion in ranking.criteria:
        if variants.header(criterion.name) == header:
            return mcda.rank(ranking.values, [criterion])
    if header not in variants.derived:
        raise InputError(
            f"compare_with: nothing says whether more or less '{header}' is better. Name a criterion or a "
            "derived column; a criterion may have the weight 0."
        )
    derived = variants.derived[header]
    values = pd.DataFrame({header: variants.numbers(header)}, variants.names).loc[ranking.values.index]
    return mcda.rank(values, [mcda.Criterion(header, derived.direction, unit=derived.unit)])
