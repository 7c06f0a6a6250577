"""When the first design loses money: whether any size pays, and the lowest cost of a kWh."""

from dataclasses import dataclass

import pandas as pd

from mcda import Criterion, DecisionError, maximise, minimise
from mcda.search import Problem, Settings, find_front
from studies.core.context import Context
from studies.kinds.design.inputs import Inputs
from studies.kinds.design.marginal import PRICE, refined_optimum
from studies.kinds.design.model import DesignModel, SearchModel

_SURVEY = Settings(population=100, generations=15)


@dataclass(frozen=True, eq=False)
class Losses:
    """The designs that come nearest to paying within the study's limits: a row each, with every metric."""

    cheapest: pd.DataFrame
    most_profitable: pd.DataFrame

    @property
    def no_size_pays(self) -> bool:
        """Whether every design loses money."""
        return bool(self.most_profitable["npv"].iloc[0] < 0)


def examine_losses(
    inputs: Inputs, model: DesignModel, front: pd.DataFrame, context: Context
) -> tuple[Losses | None, SearchModel]:
    """Search for the best price and profit, whatever the study's own objectives. Also gives the work."""
    asked = SearchModel(model, list(dict.fromkeys([*inputs.limited_metrics, "npv", PRICE])))
    names = [each.name for each in inputs.site.variables]

    def problem(*criteria: Criterion) -> Problem:
        return Problem(asked, inputs.site.variables, criteria, inputs.all_constraints)

    def in_full(design: pd.DataFrame) -> pd.DataFrame:
        design = design[names].reset_index(drop=True)
        return pd.concat([design, model.evaluate_fully(design).metrics], axis=1)

    with context.progress("Looking for a size that pays", 1) as update:
        try:
            survey = find_front(
                problem(minimise(PRICE), maximise("npv")), settings=_SURVEY, seed=context.seed, starts=front
            )
        except DecisionError:
            return None, asked  # No design makes any energy.
        found = survey.designs
        if not survey.exhaustive:
            refined = refined_optimum(problem(minimise(PRICE)), found, context.seed)
            found = pd.concat([found, refined], ignore_index=True)
        update(1)
    return Losses(in_full(found.nsmallest(1, PRICE)), in_full(found.nlargest(1, "npv"))), asked
