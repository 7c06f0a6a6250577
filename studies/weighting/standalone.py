"""The results of `hydro-mcda weights`: a panel on its own, with no variants to rank."""

from dataclasses import replace

from mcda.weights import advise
from studies.context import Context
from studies.output.outcome import Outcome
from studies.weighting import evidence, sentences
from studies.weighting.labels import labels_for
from studies.weighting.level import Level
from studies.weighting.panels import Scope, level_from_panel
from studies.weighting.schema import LevelSection
from studies.weighting.weighting import Weighting

_IN_TERMINAL = ("Weights", "Parties", "Triads", "Misfits", "Rounds")
_MOST_EXPERTS_IN_TERMINAL = 20


def weigh_panel(section: LevelSection, context: Context, *, with_report: bool) -> Outcome:
    """Read the section's experts, and say what their answers come to."""
    level = level_from_panel(section, Scope("weights"), context)
    level = replace(level, labels=labels_for(level.weights.index))
    weighting, panel = Weighting((level,)), level.rounds[-1]
    context.warn(*panel.warnings)
    summary = [_heaviest(level), *weighting.summary]
    if len(panel.experts) > 1:
        summary.append(advise(level.rounds).reason)
    tables = evidence.tables(level)
    shown = (
        [*_IN_TERMINAL, "Experts"] if 1 < len(panel.experts) <= _MOST_EXPERTS_IN_TERMINAL else _IN_TERMINAL
    )
    return Outcome(
        kind="weights",
        title="Weights of the criteria",
        summary=summary,
        result=weighting.result,
        sections=weighting.chapters() if with_report else (),
        sheets=weighting.sheets,
        csv={"weights.csv": tables["Weights"].table},
        terminal=[tables[name] for name in shown if name in tables],
    )


def _heaviest(level: Level) -> str:
    if level.weights.round(9).nunique() == 1:
        return "All criteria weigh the same."
    return f"The most weight goes to {sentences.leading(level.weights, labels=level.labels)}."
