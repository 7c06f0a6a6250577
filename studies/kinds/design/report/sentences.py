"""The recommendation and its reasons, for a reader who will not study the tables."""

import math

import pandas as pd

from mcda.arrays import TIE
from mcda.phrases import listing
from studies.core.numbers import show
from studies.core.quantities import in_words, percent
from studies.kinds.design.marginal import Marginal
from studies.kinds.design.report import engineering
from studies.kinds.design.report.view import DesignView

#: A value this near to a limit, as a share of it, is held by it.
_BINDING = 1e-4
#: The same for the end of a variable's range, as a share of the range.
_AT_END = 2e-3
_MOST_DIMENSIONS = 8
#: A difference in E* that a small change of weights can undo.
_CLOSE = 0.01
#: dC/dE further than this share from its implied value needs a word of explanation.
_APART = 0.05


def opening(view: DesignView) -> list[str]:
    """The recommended design, why it wins, and how it compares with the first reference."""
    said = [
        *engineering.objections(view),
        *_recommendation(view),
        _dimensions(view),
        _binding_limits(view),
        verdict(view),
        against_reference(view),
        *engineering.findings(view),
    ]
    return [sentence for sentence in said if sentence]


def _join(parts: list[str]) -> str:
    return listing(parts, most=len(parts), quote=False)


def _recommendation(view: DesignView) -> list[str]:
    winner, labels = view.winner, view.labels
    told = ("capacity_mw", "energy_gwh", "investment")
    capacity, _, investment = (labels[name].amount(winner[name]) for name in told)
    others = [
        f"{labels[name].title}: {labels[name].amount(winner[name])}."
        for name in view.headlines
        if name not in told and math.isfinite(winner[name])
    ]
    subject = f"The {view.role} design, {view.name}," if view.run.variables else "The design"
    plant = f"a plant of {capacity} that makes {show(winner['energy_gwh'])} GWh a year"
    return [f"{subject} is {plant} for an investment of {investment}.", " ".join(others)]


def _dimensions(view: DesignView) -> str:
    winner, labels = view.winner, view.labels
    switches = [name for name in view.run.variables if view.inputs.site.slots[name].is_switch]
    said = []
    for words, wanted in (("It includes", 1), ("It leaves out", 0)):
        parts = [f"the {in_words(name.rpartition('.')[0])}" for name in switches if winner[name] == wanted]
        said += [f"{words} {_join(parts)}."] if parts else []
    sizes = [
        f"{labels[name].label} {labels[name].amount(winner[name], 4 if 'level_m' in name else 3)}"
        for name in view.run.variables
        if name not in switches and labels.is_in_use(name, winner)
    ]
    if 0 < len(sizes) <= _MOST_DIMENSIONS:
        said.append(f"Its dimensions: {'; '.join(sizes)}.")
    return " ".join(said)


def verdict(view: DesignView) -> str:
    """Why the winner beats the runner-up."""
    run, labels = view.run, view.labels
    if not run.variables:
        return "The study has no ranges or choices, so this one design was evaluated."
    if len(view.criteria) == 1:
        tried = "all the designs that the study allows" if run.search.exhaustive else "all designs tried"
        return f"Of {tried}, it has the best {labels[view.criteria[0]].label} within the limits."
    ranking = run.ranking
    if len(ranking.order) == 1:
        return "No other design tried beats it on any criterion, so there is nothing to trade."
    field = f"{len(ranking.order):,} trade-offs reported"
    if len(ranking.winners) > 1:
        return f"{listing(ranking.winners, most=4, quote=False)} share first place among the {field}."
    top, second = run.front["score"].iloc[:2]
    decimals = next(places for places in range(3, 11) if f"{top:.{places}f}" != f"{second:.{places}f}")
    leads = ((ranking.scores.iloc[0] - ranking.scores.iloc[1]) * ranking.weights).sort_values(ascending=False)
    changes = ranking.values.iloc[0] - ranking.values.iloc[1]

    def worded(names: list[str]) -> str:
        return _join([f"{labels[name].label} ({labels[name].difference(changes[name])})" for name in names])

    gains, losses = list(leads.index[leads > TIE]), list(leads.index[leads < -TIE][::-1])
    price = f", which weighs more than what it gives up on {worded(losses)}" if losses else ""
    return (
        f"It ranks first of the {field}, with a weighted score E* of {top:.{decimals}f} against "
        f"{second:.{decimals}f} for the runner-up, {run.front.index[1]}. It is ahead of that on "
        f"{worded(gains or list(leads.index[:1]))}{price}."
    )


def closeness(view: DesignView) -> str:
    """How many designs come near the winner, so that nobody takes a narrow lead for a wide one."""
    run = view.run
    # The refined winner, and others met on the way to it, are not among the search's own designs.
    columns = [*run.variables, *view.criteria]
    found = pd.concat([run.front[columns], run.search.designs[columns]], ignore_index=True)
    found = found.drop_duplicates(run.variables).drop_duplicates(view.criteria)
    close = found[run.ranking.evaluate(found) >= run.front["score"].iloc[0] - _CLOSE]
    if len(close) < 2:
        return f"No other trade-off found comes within {_CLOSE} of its score."
    name = str(run.ranking.weights.idxmax())
    low, high = view.labels[name].number(close[name].min()), view.labels[name].amount(close[name].max())
    about = "about " if run.has_estimates else ""
    return (
        f"Others come close: {about}{len(close):,} of the trade-offs found score within {_CLOSE} of the "
        f"best, with {view.labels[name].label} from {about}{low} to {high}. The report shows which weights "
        "would put another first."
    )


def against_reference(view: DesignView) -> str:
    """The winner beside the first reference design."""
    if not view.inputs.study.references:
        return ""
    base, labels = view.comparison.iloc[0], view.labels
    parts = []
    for name in dict.fromkeys(["investment", "npv", "energy_gwh", *view.criteria]):
        if name in base and math.isfinite(change := view.winner[name] - base[name]):
            is_relative = base[name] > 0 and labels[name].shown_unit != "%"
            share = f" ({100 * change / base[name]:+z.0f} %)" if is_relative else ""
            amount = f"{labels[name].difference(change)}{share}" if change else "the same"
            parts.append(f"{labels[name].label} {amount}")
    broken = f" That reference breaks a limit ({base['limits_broken']})." if base["limits_broken"] else ""
    return f"Against “{base.name}”: {'; '.join(parts)}.{broken}"


def cautions(view: DesignView) -> list[str]:
    """What the reader must know before acting on the recommendation."""
    winner, labels = view.winner, view.labels
    said = [f"The design breaks a limit: {words}." for words in view.run.limits_broken]
    said += [*engineering.loss(view), *view.result.warnings]
    for slot in view.inputs.site.slots.values():
        if slot.ends is None or not labels.is_in_use(slot.name, winner):
            continue
        low, high = slot.ends
        for words, end in (("lower", low), ("upper", high)):
            if abs(winner[slot.name] - end) <= _AT_END * (high - low) and end not in slot.bounds:
                said.append(
                    f"{view.name} has its {labels[slot.name].label} at the {words} end of the range "
                    f"searched ({labels[slot.name].amount(end)}). A wider range may hold a better design."
                )
    return said


def _binding_limits(view: DesignView) -> str:
    """The limits that the winner only just keeps."""
    violations = view.result.violations.iloc[0]
    held = [f"“{name}”" for name in violations.index[violations.abs() < _BINDING]]
    for limit in view.inputs.all_constraints:
        name = limit.column
        for words, bound in (("least", limit.least), ("most", limit.most)):
            if (
                name in view.winner
                and bound is not None
                and abs(view.winner[name] - bound) <= _BINDING * abs(bound)
            ):
                held.append(f"{view.labels[name].label} at {words} {view.labels[name].amount(bound)}")
    return f"It stands right at these limits: {_join(held)}." if held else ""


def marginal_findings(view: DesignView, marginal: Marginal) -> list[str]:
    """dC/dE at the optimum, and the price at which all profit is gone."""
    currency, said = view.inputs.currency, []
    if marginal.at_optimum is not None:
        source = "the long-term marginal cost is" if view.criteria != ["npv"] else "the energy price pays for"
        implied = "" if marginal.implied is None else f"; {source} {show(marginal.implied, 3)}"
        said.append(
            f"At this size, one more kWh a year takes {show(marginal.at_optimum, 3)} {currency} of "
            f"investment (dC/dE){implied}."
        )
        if marginal.implied and abs(marginal.at_optimum / marginal.implied - 1) > _APART:
            said[-1] += (
                " The two agree only where the cost curve is smooth, and here it has a kink or a step."
            )
    if view.no_size_pays:
        return said
    own = view.winner["break_even_price"]
    said.append(
        f"Its profit falls to zero at an energy price of {show(own, 3)} {currency}/kWh. Designed afresh for "
        f"each lower price, a plant pays down to {show(marginal.zero_profit_price, 3)} {currency}/kWh, where "
        f"it makes {show(marginal.last_profitable[marginal.energy])} GWh a year."
    )
    return said


def saved_search(view: DesignView) -> list[str]:
    """What was taken from the search in the results folder."""
    saved, total = view.run.saved_generations, len(view.run.search.history)
    if not saved or not view.run.variables:
        return []
    if saved >= total:
        return ["The finished search in the results folder was used again, with the study's present weights."]
    return [f"The search went on from generation {saved:,}, which the results folder held, to {total:,}."]


def search_account(view: DesignView) -> str:
    """How much was searched, and whether the search had settled."""
    run = view.run
    history = run.search.history["hypervolume"]
    said = f"The model evaluated {run.evaluations:,} designs"
    if days := run.winner.simulated_days:
        said += f", each over {days:,} days"
    if run.search.exhaustive:
        said += ", among them every design that the study allows"
    if run.has_estimates:
        said += ". Their firm energy was estimated, and worked out in full for the designs reported"
    if len(view.criteria) == 1:
        return f"{said}."
    said += (
        f". The search found {len(run.search.designs):,} that keep all limits and that no other beats on "
        f"every criterion; {len(run.front):,} of them, with the extremes, are reported."
    )
    if run.search.exhaustive:
        return said
    growth = 1 - history.iloc[int(0.8 * (len(history) - 1))]
    return f"{said} The last fifth of the search added {percent(growth, 2)} to the front's hypervolume."
