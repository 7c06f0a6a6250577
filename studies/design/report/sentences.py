"""The recommendation and its reasons, for a reader who will not study the tables."""

import math

import pandas as pd

from mcda.arrays import TIE
from mcda.phrases import listing
from studies.design.marginal import Marginal
from studies.design.report.labels import in_words
from studies.design.report.shown import Shown
from studies.report.numbers import show

#: A value this near to a limit, as a share of it, is held by it.
_BINDING = 1e-4
#: The same for the end of a variable's range, as a share of the range.
_AT_END = 2e-3
_MOST_DIMENSIONS = 8
#: A difference in E* that a small change of weights can undo.
_CLOSE = 0.01
#: dC/dE further than this share from its implied value needs a word of explanation.
_APART = 0.05


def opening(shown: Shown) -> list[str]:
    """The recommended design, why it wins, and how it compares with the first reference."""
    said = [
        *_recommendation(shown),
        _dimensions(shown),
        _binding_limits(shown),
        verdict(shown),
        against_reference(shown),
    ]
    return [sentence for sentence in said if sentence]


def _join(parts: list[str]) -> str:
    return listing(parts, most=len(parts), quote=False)


def _recommendation(shown: Shown) -> list[str]:
    winner, labels = shown.winner, shown.labels
    told = ("capacity_mw", "energy_gwh", "investment")
    capacity, _, investment = (labels.amount(name, winner[name]) for name in told)
    others = [
        f"{labels.label(name)}: {labels.amount(name, winner[name])}."
        for name in shown.headlines
        if name not in told and math.isfinite(winner[name])
    ]
    subject = f"The recommended design, {shown.name}," if shown.run.variables else "The design"
    plant = f"a plant of {capacity} that makes {show(winner['energy_gwh'])} GWh a year"
    return [f"{subject} is {plant} for an investment of {investment}.", " ".join(others)]


def _dimensions(shown: Shown) -> str:
    winner, labels = shown.winner, shown.labels
    switches = [name for name in shown.run.variables if shown.brief.site.slots[name].is_switch]
    said = []
    for words, wanted in (("It includes", 1), ("It leaves out", 0)):
        parts = [f"the {in_words(name.rpartition('.')[0])}" for name in switches if winner[name] == wanted]
        said += [f"{words} {_join(parts)}."] if parts else []
    sizes = [
        f"{labels.phrase(name)} {labels.amount(name, winner[name], 4 if 'level_m' in name else 3)}"
        for name in shown.run.variables
        if name not in switches and labels.is_in_use(name, winner)
    ]
    if 0 < len(sizes) <= _MOST_DIMENSIONS:
        said.append(f"Its dimensions: {'; '.join(sizes)}.")
    return " ".join(said)


def verdict(shown: Shown) -> str:
    """Why the winner beats the runner-up."""
    run, labels = shown.run, shown.labels
    if not run.variables:
        return "The study has no ranges or choices, so this one design was evaluated."
    if len(shown.criteria) == 1:
        tried = "all the designs that the study allows" if run.search.exhaustive else "all designs tried"
        return f"Of {tried}, it has the best {labels.phrase(shown.criteria[0])} within the limits."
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
        return _join([f"{labels.phrase(name)} ({labels.difference(name, changes[name])})" for name in names])

    gains, losses = list(leads.index[leads > TIE]), list(leads.index[leads < -TIE][::-1])
    price = f", which weighs more than what it gives up on {worded(losses)}" if losses else ""
    return (
        f"It ranks first of the {field}, with a weighted score E* of {top:.{decimals}f} against "
        f"{second:.{decimals}f} for the runner-up, {run.front.index[1]}. It is ahead of that on "
        f"{worded(gains or list(leads.index[:1]))}{price}."
    )


def closeness(shown: Shown) -> str:
    """How many designs come near the winner, so that nobody takes a narrow lead for a wide one."""
    run = shown.run
    # The refined winner, and others met on the way to it, are not among the search's own designs.
    found = pd.concat([run.front[shown.criteria], run.search.designs[shown.criteria]], ignore_index=True)
    found = found.drop_duplicates()
    close = found[run.ranking.evaluate(found) >= run.front["score"].iloc[0] - _CLOSE]
    if len(close) < 2:
        return f"No other trade-off found comes within {_CLOSE} of its score."
    name = str(run.ranking.weights.idxmax())
    low, high = shown.labels.number(name, close[name].min()), shown.labels.amount(name, close[name].max())
    return (
        f"Others come close: {len(close):,} of the trade-offs found score within {_CLOSE} of the best, with "
        f"{shown.labels.phrase(name)} from {low} to {high}. The report shows which weights would put "
        "another first."
    )


def against_reference(shown: Shown) -> str:
    """The winner beside the first reference design."""
    if len(shown.run.references) == 0:
        return ""
    base, labels = shown.comparison.iloc[0], shown.labels
    parts = []
    for name in dict.fromkeys(["investment", "npv", "energy_gwh", *shown.criteria]):
        if name in base and math.isfinite(change := shown.winner[name] - base[name]):
            is_relative = base[name] > 0 and labels.unit(name) != "%"
            share = f" ({100 * change / base[name]:+z.0f} %)" if is_relative else ""
            amount = f"{labels.difference(name, change)}{share}" if change else "the same"
            parts.append(f"{labels.phrase(name)} {amount}")
    broken = f" That reference breaks a limit ({base['limits_broken']})." if base["limits_broken"] else ""
    return f"Against “{base.name}”: {'; '.join(parts)}.{broken}"


def cautions(shown: Shown) -> list[str]:
    """What the reader must know before acting on the recommendation."""
    winner, labels, said = shown.winner, shown.labels, []
    if winner.get("npv", 0) < 0:
        said.append(
            f"At the study's energy price {shown.name} loses money: its net present value is "
            f"{labels.amount('npv', winner['npv'])}."
        )
    for slot in shown.brief.site.slots.values():
        if slot.ends is None or not labels.is_in_use(slot.name, winner):
            continue
        low, high = slot.ends
        for words, end in (("lower", low), ("upper", high)):
            if abs(winner[slot.name] - end) <= _AT_END * (high - low) and end not in slot.bounds:
                said.append(
                    f"{shown.name} has its {labels.phrase(slot.name)} at the {words} end of the range "
                    f"searched ({labels.amount(slot.name, end)}). A wider range may hold a better design."
                )
    return said


def _binding_limits(shown: Shown) -> str:
    """The limits that the winner only just keeps."""
    violations = shown.result.violations.iloc[0]
    held = [f"“{name}”" for name in violations.index[violations > -_BINDING]]
    for limit in shown.brief.all_constraints:
        name = limit.column
        for words, bound in (("least", limit.least), ("most", limit.most)):
            if (
                name in shown.winner
                and bound is not None
                and abs(shown.winner[name] - bound) <= _BINDING * abs(bound)
            ):
                held.append(f"{shown.labels.phrase(name)} at {words} {shown.labels.amount(name, bound)}")
    return f"It stands right at these limits: {_join(held)}." if held else ""


def marginal_findings(shown: Shown, marginal: Marginal) -> list[str]:
    """dC/dE at the optimum, and the price at which all profit is gone."""
    currency, said = shown.brief.currency, []
    if marginal.at_optimum is not None:
        source = (
            "the long-term marginal cost is" if shown.criteria != ["npv"] else "the energy price pays for"
        )
        implied = "" if marginal.implied is None else f"; {source} {show(marginal.implied, 3)}"
        said.append(
            f"At this size, one more kWh a year takes {show(marginal.at_optimum, 3)} {currency} of "
            f"investment (dC/dE){implied}."
        )
        if marginal.implied and abs(marginal.at_optimum / marginal.implied - 1) > _APART:
            said[-1] += (
                " The two agree only where the cost curve is smooth, and here it has a kink or a step."
            )
    own = shown.winner["break_even_price"]
    said.append(
        f"Its profit falls to zero at an energy price of {show(own, 3)} {currency}/kWh. Designed afresh for "
        f"each lower price, a plant pays down to {show(marginal.zero_profit_price, 3)} {currency}/kWh, where "
        f"it makes {show(marginal.last_profitable[marginal.energy])} GWh a year."
    )
    return said


def search_account(shown: Shown) -> str:
    """How much was searched, and whether the search had settled."""
    run = shown.run
    history = run.search.history["hypervolume"]
    said = f"The model evaluated {run.evaluations:,} designs"
    if days := run.winner.simulated_days:
        said += f", each over {days:,} days"
    if run.search.exhaustive:
        said += ", among them every design that the study allows"
    if len(shown.criteria) == 1:
        return f"{said}."
    said += (
        f". The search found {len(run.search.designs):,} that keep all limits and that no other beats on "
        f"every criterion; {len(run.front):,} of them, with the extremes, are reported."
    )
    if run.search.exhaustive:
        return said
    growth = 1 - history.iloc[int(0.8 * (len(history) - 1))]
    return f"{said} The last fifth of the search added {100 * growth:.2f} % to the front's hypervolume."
