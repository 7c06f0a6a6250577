"""How sure the winner is, in sentences for a reader who will not study the tables."""

from collections.abc import Collection, Hashable, Iterable, Mapping

import numpy as np

from mcda import Ranking
from mcda.methods import METHOD_NAMES
from mcda.phrases import listing
from mcda.sensitivity.change import WeightChange
from mcda.sensitivity.checks import Trial
from studies.ranking.findings import Experiment, Findings

# Conventions, in shares of the whole weight that must move before another variant wins.
NARROW, FIRM = 0.05, 0.20

_DRAWN: dict[Experiment, str] = {
    "any_weights": "of all possible weightings",
    "same_order": "of those that keep the criteria in the same order of importance",
    "resampled_experts": "of panels redrawn from the same experts",
    "uncertain_values": "of draws of the uncertain values at the weights used",
}


def how_sure(findings: Findings) -> list[str]:
    """The findings, most important first."""
    if len(findings.ranking.order) == 1:
        return [_explain(findings, name) for name in findings.explain]
    said = []
    if len(findings.ranking.criteria) > 1:
        said += [_margin(findings), _shares(findings)]
    elif "uncertain_values" in findings.experiments:
        said.append(_shares(findings))
    said += [_reversals(findings), _confirmations(findings), *findings.experts, _hopeless(findings)]
    said += [_explain(findings, name) for name in findings.explain]
    return [sentence for sentence in [*said, _contenders(findings)] if sentence]


def names(variants: Collection[Hashable], most: int = 3) -> str:
    """Variants' names, as in a sentence."""
    return listing(variants, most=most, quote=False)


def percent(share: float) -> str:
    """A share in whole per cent, never rounded to all or none."""
    if 0 < share < 0.01:
        return "under 1 %"
    return "over 99 %" if 0.99 < share < 1 else f"{100 * share:.0f} %"


def points(share: float) -> str:
    """A share of the whole weight, in points out of 100."""
    return "less than 0.1" if share < 0.001 else f"{100 * share:.1f}"


def change_sentence(ranking: Ranking, change: WeightChange, labels: Mapping[str, str] | None = None) -> str:
    """What it would take for a variant to win."""
    if change.verdict == "wins":
        return f"{change.variant} wins with the weights as they are."
    if change.weights is None or change.moved is None:
        return f"No weights can make {change.variant} win: {why_not(ranking, change.variant)}."
    if change.verdict == "can only tie" and change.variant in ranking.winners:
        return f"{change.variant} shares first place, and no weights put it ahead alone."
    outcome = "win" if change.verdict == "can win" else "share first place, and never do better,"
    return (
        f"{change.variant} would {outcome} if {points(change.moved)} of the 100 points of weight moved: "
        f"{shifts(ranking, change, labels or {})}."
    )


def why_not(ranking: Ranking, variant: Hashable) -> str:
    """Why no weights make a variant win."""
    dominator = ranking.dominator(variant)
    if dominator is None:
        return "whatever the weights, one rival or another is ahead"
    return f"{dominator} is at least as good on every criterion"


def shifts(ranking: Ranking, change: WeightChange, labels: Mapping[str, str]) -> str:
    """The largest moves of weight in a change, such as 'cost from 0.550 to 0.420'."""
    if change.weights is None:
        return ""
    sizes = (change.weights - ranking.weights).abs().sort_values(ascending=False, kind="stable")
    moved = sizes.index[sizes > sizes.iloc[0] / 1000]
    moves = [
        f"{labels.get(name, name)} from {ranking.weights[name]:.3f} to {change.weights[name]:.3f}"
        for name in moved
    ]
    return listing(moves, most=4, quote=False)


def labelled_trials(findings: Findings) -> list[tuple[str, Trial]]:
    """Every trial, with words that complete 'The winner is the same ...'."""
    labelled = [] if findings.scaling is None else [(f"with {findings.scaling.label}", findings.scaling)]
    labelled += [(f"with weights by {trial.label}", trial) for trial in findings.rules]
    labelled += [(f"without {trial.label}", trial) for trial in findings.dropped]
    return labelled + [(f"by {_method(trial)}", trial) for trial in findings.opinions.trials]


def _method(trial: Trial) -> str:
    return next(name for method, name in METHOD_NAMES.items() if method == trial.label)


def _margin(findings: Findings) -> str:
    ranking, upset = findings.ranking, findings.upset
    if ranking.scorer.linear is None:
        return _nearest_end(findings) or f"No change of one weight alone unseats {ranking.winner}."
    if upset is None:
        return f"No weights put another {findings.noun} ahead of {ranking.winner}."
    rival, moved = upset
    if len(ranking.winners) > 1:
        return "The least change of weights can break the tie."
    verdict = "The lead is narrow: " if moved < NARROW else "The lead is wide: " if moved >= FIRM else ""
    if findings.is_front and moved < NARROW:
        verdict = "Neighbours on a front score much alike: "
    passes = f"{points(moved)} of the 100 points of weight must move before {rival} passes {ranking.winner}."
    return f"{verdict or 'At least '}{passes} {_nearest_end(findings)}".rstrip()


def _nearest_end(findings: Findings) -> str:
    ends = [
        (abs(row[end] - row["weight"]), str(name), row["weight"], row[end], side, row[side])
        for name, row in findings.stability.iterrows()
        for end, side in (("low", "below"), ("high", "above"))
        if row[side] is not None
    ]
    if not ends:
        return ""
    distance, name, weight, end, side, rival = min(ends, key=lambda each: each[:2])
    decimals = int(np.clip(np.ceil(-np.log10(max(distance, 1e-9))), 2, 4))
    return (
        f"The weight of {findings.labels.get(name, name)} is nearest to tipping the choice: "
        f"it is {weight:.{decimals}f}, and {side} {end:.{decimals}f} {rival} wins."
    )


def _shares(findings: Findings) -> str:
    winner, parts = findings.ranking.winner, []
    for experiment, words in _DRAWN.items():
        if experiment not in findings.experiments:
            continue
        first = findings.experiments[experiment].first.to_dict()
        leader = max(first, key=lambda name: first[name])
        beaten = f" ({leader} in {percent(first[leader])})" if first[leader] > first[winner] + 0.01 else ""
        parts.append(f"{percent(first[winner])} {words}{beaten}")
    ties = ", counting a shared first place in part" * (len(findings.ranking.winners) > 1)
    sentence = f"{winner} comes first in {listing(parts, quote=False)}{ties}."
    if findings.is_front and findings.ranking.method == "index":
        ordered = findings.experiments.get("same_order")
        shortfall = (ordered or findings.experiments["any_weights"]).shortfall
        which = "the weightings in that order" if ordered else "all weightings"
        sentence += f" In 95 % of {which}, its E* is within {shortfall:.3f} of the best design's."
    return sentence


def _reversals(findings: Findings) -> str:
    """The trials that change the winner, gathered by who then wins."""
    ways: dict[str, list[str]] = {}
    for words, trial in labelled_trials(findings):
        if trial.changed:
            ways.setdefault(names(trial.winners), []).append(words)
    if not ways:
        return ""
    cases = [f"{winner} {listing(words, most=4, quote=False)}" for winner, words in ways.items()]
    rest = "; and to others in further trials" * (len(cases) > 4)
    return f"The choice depends on the method: first place goes to {'; to '.join(cases[:4])}{rest}."


def _confirmations(findings: Findings) -> str:
    ranking, same = findings.ranking, []
    if findings.scaling is not None and _all_hold([findings.scaling]):
        same.append(f"with {findings.scaling.label}")
    if findings.rules and _all_hold(findings.rules):
        same.append("under the other weight rules")
    losers = len(ranking.order) - len(ranking.winners)
    if losers and _all_hold(findings.dropped):
        is_complete = ranking.method in ("index", "product") or len(findings.dropped) == losers
        same.append(f"if any one {'' if is_complete else 'leading '}loser is dropped")
    said = [f"The winner stays the same {listing(same, quote=False)}."] if same else []
    if agreeing := [_method(trial) for trial in findings.opinions.trials if _all_hold([trial])]:
        said.append(f"First place is the same by {listing(agreeing, quote=False)}.")
    return " ".join(said)


def _all_hold(trials: Iterable[Trial]) -> bool:
    return not any(trial.changed or trial.obstacle for trial in trials)


def _hopeless(findings: Findings) -> str:
    hopeless = [name for name, change in findings.changes.items() if change.verdict == "cannot win"]
    hopeless = [name for name in hopeless if name not in findings.explain]
    is_whole_table = len(findings.changes) == len(findings.ranking.order)
    if not hopeless or not is_whole_table or findings.is_front or len(findings.ranking.criteria) == 1:
        return ""
    if len(hopeless) == 1:
        return change_sentence(findings.ranking, findings.changes[hopeless[0]])
    return f"No weights can make a winner of {names(hopeless, most=5)}."


def _explain(findings: Findings, variant: Hashable) -> str:
    ranking = findings.ranking
    if variant in ranking.excluded.index:
        return f"No weights can make {variant} win, as it is excluded: {ranking.excluded.to_dict()[variant]}."
    if variant not in findings.changes:
        return (
            f"What would make {variant} win cannot be worked out exactly for "
            f"{METHOD_NAMES[ranking.method]}. Rank by E* to see it."
        )
    return change_sentence(ranking, findings.changes[variant], findings.labels)


def _contenders(findings: Findings) -> str:
    shares = findings.experiments["any_weights"]
    if not shares.left_out:
        return ""
    return (
        f"The table is very large, so the shares of ranks keep to the {len(shares.shares):,} contenders that "
        f"come nearest to first place, and leave out the other {shares.left_out:,}."
    )
