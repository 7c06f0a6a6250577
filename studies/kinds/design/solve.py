"""From a design study to its ranked front. Nothing here words or draws the results."""

from contextlib import nullcontext
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import pandas as pd

import mcda
from hydro_models.plant import Batch
from hydro_models.plant.wording import SOME_DESIGNS
from mcda.search import Front, shortlist
from studies.core.context import Context
from studies.decision.front import reference_scores
from studies.kinds.design.fingerprints import fingerprints
from studies.kinds.design.identity import RoomChoice, find_kept, names_of
from studies.kinds.design.inputs import Inputs
from studies.kinds.design.limits import broken_limits
from studies.kinds.design.losses import Losses, examine_losses
from studies.kinds.design.marginal import Marginal, marginal_costs
from studies.kinds.design.model import DesignModel
from studies.kinds.design.searching import run_search
from studies.write.libraries import loading_report_libraries

if TYPE_CHECKING:
    from studies.kinds.system.surrogate import Verification

#: The designs among which those for the runs of the power system are chosen.
_SYSTEM_SAMPLE = 600


@dataclass(frozen=True, eq=False)
class Solution:
    """All that a design study has found."""

    inputs: Inputs
    model: DesignModel
    #: The reported front, best first, by name: the variables, every metric, `score` and `rank`.
    front: pd.DataFrame
    ranking: mcda.Ranking
    #: The reference designs in the same columns, with `limits_broken` in place of `rank`.
    references: pd.DataFrame
    #: What led in the workshop that gave the weights. Each is on the front or among the references.
    room_choices: list[RoomChoice]
    #: The search's own record, with every non-dominated design before thinning.
    search: Front
    #: How many of its generations were taken from the results folder.
    saved_generations: int
    #: Only for a study with one objective.
    marginal: Marginal | None
    #: Only if the first of several designs loses money.
    losses: Losses | None
    #: What the one design of a study without variables breaks. A search reports no such design.
    limits_broken: list[str]
    #: The top designs simulated in the whole power system, if the study names one.
    verification: "Verification | None"
    #: A digest of each input that steered the search.
    fingerprints: dict[str, str]
    evaluations: int
    evaluation_seconds: float

    @property
    def variables(self) -> list[str]:
        """The columns of the front that are design variables."""
        return [variable.name for variable in self.inputs.site.variables]

    @property
    def has_estimates(self) -> bool:
        """Whether the firm energy in `search` is estimated. That of the front never is."""
        return self.inputs.estimates_firm_energy and not self.search.exhaustive

    @cached_property
    def winner(self) -> Batch:
        """The recommended design, sized and priced."""
        return self.model.prepare(self.front.iloc[:1])


def solve(inputs: Inputs, context: Context, *, reuse: bool = False) -> Solution:
    """Search, thin and rank.

    A search that the results folder holds is taken up if it leads to the result of a new one. With `reuse`,
    so is one of the same inputs that other software saved, or that has run for longer.
    """
    study = inputs.study
    model, digests = _model(inputs, context)
    asked = inputs.search_model(model)
    problem = inputs.problem(asked)
    search, saved_generations = run_search(problem, asked, inputs, digests, context, reuse)
    with context.progress("Refining the best design", 1) as update:
        kept = shortlist(problem, search, inputs.weighting.weights, scale=study.scale, keep=study.search.keep)
        wanted = find_kept(inputs, [kept, search.designs], context)
        with nullcontext() if context.out is None else loading_report_libraries():
            front, ranking = _ranked(wanted.joined(kept, model), inputs, model, context)
            inputs, room_choices = wanted.beside(front)
            references = _references(inputs, model, ranking)
        update(1)
    marginal, work = None, [asked]
    if len(inputs.criteria) == 1 and inputs.site.variables and study.search.curve_points:
        marginal, more = marginal_costs(inputs, model, front.iloc[:1], context)
        work.append(more)
    losses = None
    if inputs.site.variables and front.iloc[0].get("npv", 0) < 0:
        losses, more = examine_losses(inputs, model, front, context)
        work.append(more)
    return Solution(
        inputs=inputs,
        model=model,
        front=front,
        ranking=ranking,
        references=references,
        room_choices=room_choices,
        search=search,
        saved_generations=saved_generations,
        marginal=marginal,
        losses=losses,
        limits_broken=[] if inputs.site.variables else broken_limits(model, front, inputs.all_constraints)[0],
        verification=model.surrogate.verify(front, model.prepare(front), context)
        if model.surrogate
        else None,
        fingerprints=digests,
        evaluations=sum(each.evaluations for each in work),
        evaluation_seconds=sum(each.seconds for each in work),
    )


def _model(inputs: Inputs, context: Context) -> tuple[DesignModel, dict[str, str]]:
    """The model, joined to the power system if the study names one, and the fingerprints of its inputs."""
    alone = DesignModel(inputs.site)
    if inputs.study.system is None:
        return alone, fingerprints(inputs, context.seed)
    from studies.kinds.system.surrogate import fit_surrogate

    designs = inputs.site.sample(_SYSTEM_SAMPLE)
    feasible = alone.evaluate(alone.prepare(designs)).feasible
    sample = alone.prepare(designs[feasible] if feasible.any() and not feasible.all() else designs)
    rivers = inputs.site.rivers
    surrogate = fit_surrogate(
        inputs.study.system, context, sample, rivers.flows if rivers.has_dates else None
    )
    return DesignModel(inputs.site, surrogate), fingerprints(
        inputs, context.seed, surrogate.predict(sample).tolist()
    )


def _ranked(
    designs: pd.DataFrame, inputs: Inputs, model: DesignModel, context: Context
) -> tuple[pd.DataFrame, mcda.Ranking]:
    """Measure the kept designs in full, name them, and put them in the order of their rank."""
    result = model.evaluate_fully(designs)
    table = pd.concat([designs, result.metrics], axis=1)
    weights, scale = inputs.weighting.weights, inputs.study.scale
    if inputs.estimates_firm_energy:
        # An estimate that was a little high can have kept a design on the front.
        table = table[~mcda.rank(table, inputs.objectives).dominated]
    table = table.iloc[mcda.rank(table, inputs.objectives, weights, scale=scale).order]
    table.index = pd.Index(names_of(table, inputs), name="name")
    given = scale if "scale" in inputs.study.model_fields_set else None
    ranking = mcda.rank(table, inputs.objectives, weights, scale=given)
    # Where the first design fails a duty too, its own warning has the number of days.
    own = model.evaluate(model.prepare(table.iloc[:1])).warnings if len(table) > 1 else result.warnings
    others = [
        text
        for text in result.warnings
        if not any(each.startswith(text.split(SOME_DESIGNS)[0]) for each in own)
    ]
    context.warn(*own, *others)
    if len(table) > 1:
        context.warn(*ranking.warnings, *inputs.weighting.range_warnings(ranking))
    return table.assign(score=ranking.score, rank=ranking.ranks), ranking


def _references(inputs: Inputs, model: DesignModel, ranking: mcda.Ranking) -> pd.DataFrame:
    """The references with their metrics, and their E* on the front's scales where it is defined."""
    designs = inputs.references
    if len(designs) == 0:
        return designs
    result = model.evaluate_fully(designs)
    table = pd.concat([designs, result.metrics], axis=1)
    scores = reference_scores(ranking, table)
    broken = broken_limits(model, table, inputs.all_constraints)
    return table.assign(score=scores, limits_broken=["; ".join(words) for words in broken])
