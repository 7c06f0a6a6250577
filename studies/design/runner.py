"""Checking and running a design study."""

import pandas as pd

from studies.context import Context
from studies.design.brief import Brief, read_brief
from studies.design.model import DesignModel
from studies.design.references import broken_limits
from studies.design.report import present
from studies.design.report.tables import allowed_values
from studies.design.schema import DesignStudy
from studies.design.solve import solve
from studies.output.outcome import Outcome
from studies.ranking.summary import better
from studies.stress.futures import describe_futures


def check(study: DesignStudy, context: Context) -> list[str]:
    """Read and validate everything, and say what was understood."""
    brief = read_brief(study, context)
    site, weights = brief.site, brief.weighting.weights
    variables = [f"{slot.name} ({allowed_values(slot)})" for slot in site.slots.values() if slot.variable]
    limits = [str(each) for each in brief.constraints[: len(study.limits)]]
    return [
        *site.rivers.summary,
        *site.rivers.notices,
        *brief.trial.describe(),
        f"Variables: {'; '.join(variables)}."
        if variables
        else "There are no variables, so there is one design.",
        *(
            f"{each.name}: {better(each)} is better; weight {weights[each.name]:.3f}."
            for each in brief.criteria
        ),
        *(brief.weighting.summary if len(brief.criteria) > 1 else ()),
        *([f"Limits: {'; '.join(limits)}."] if limits else ()),
        f"Money is in {brief.currency} of {site.prices.year}.",
        *_system(brief, context),
        _trial(brief),
        *_references(brief),
        *describe_futures(brief),
    ]


def run(study: DesignStudy, context: Context) -> Outcome:
    """Search for the best designs, rank them and report."""
    return present(solve(study, context), context)


def _system(brief: Brief, context: Context) -> list[str]:
    if brief.study.system is None:
        return []
    from studies.system.surrogate import describe_link

    return describe_link(brief.study.system, context, brief.site.rivers.flows)


def _trial(brief: Brief) -> str:
    violations = brief.trial_result.violations
    if not brief.site.variables:
        return "It keeps the technical limits."
    breaches = (violations > 0).sum()
    commonest = f" The commonest breach is “{breaches.idxmax()}”." if breaches.any() else ""
    kept = brief.trial_result.feasible.sum()
    return f"Of {len(violations)} designs drawn at random, {kept} keep the technical limits.{commonest}"


def _references(brief: Brief) -> list[str]:
    if len(brief.references) == 0:
        return []
    result = DesignModel(brief.site).evaluate_fully(brief.references)
    measured = pd.concat([result.metrics, result.violations], axis=1)
    broken = broken_limits(measured, [each for each in brief.all_constraints if each.column in measured])
    return [
        f"The reference “{name}” {f'breaks a limit ({words})' if words else 'keeps the limits'}."
        for name, words in broken.items()
    ]
