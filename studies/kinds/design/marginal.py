"""What one more unit of energy costs, and the price at which no design makes a profit.

These are examples 2 and 5 of Elíasson and Ludvigsson (2012).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hydro_models.economics import marginal_cost_at_price
from mcda import Criterion, DecisionError, maximise, minimise
from mcda.search import Constraint, Problem, Settings, find_front
from mcda.search.refine import refine
from studies.core.context import Context
from studies.kinds.design.goals import ENERGY_CAPACITY, RESOURCE_VALUE
from studies.kinds.design.inputs import Inputs
from studies.kinds.design.model import DesignModel, SearchModel

PRICE = "break_even_price"
#: dC/dE at the optimum is a central difference over this share of its energy either way.
_NUDGE = 0.005
#: Shares of the objective to which it is optimised. A difference over so small a step needs the finer one.
_TOLERANCE, _FINE_TOLERANCE = 5e-5, 2e-6
_SURVEY = Settings(population=100, generations=40)
#: The last energy on a front is bought at any cost, so the curve stops this share of its span short of it.
_TOP_MARGIN = 0.01


@dataclass(frozen=True, eq=False)
class Marginal:
    """The least investment C for each yearly energy E. Slopes are in currency for one more kWh a year."""

    #: The metric that counts as E.
    energy: str
    #: The cheapest design for each energy, with `marginal_cost`: dC/dE from the row before to this one.
    curve: pd.DataFrame
    #: dC/dE at the optimum, by differences; None at an end of the curve.
    at_optimum: float | None
    #: dC/dE that the price or J implies, where one number does.
    implied: float | None
    #: The least break-even price of any design: below it, none makes a profit.
    zero_profit_price: float
    last_profitable: "pd.Series[float]"


def marginal_costs(
    inputs: Inputs, model: DesignModel, optimum: pd.DataFrame, context: Context
) -> tuple[Marginal, SearchModel]:
    """Trace the curve around the optimum (one row of variables and metrics). Also gives the work it took."""
    energy = ENERGY_CAPACITY if ENERGY_CAPACITY in optimum else "energy_gwh"
    asked = SearchModel(model, list(dict.fromkeys([*inputs.limited_metrics, "investment", energy, PRICE])))
    limits = inputs.all_constraints
    steps = inputs.study.search.curve_points

    def problem(criteria: list[Criterion], *more: Constraint) -> Problem:
        return Problem(asked, inputs.site.variables, criteria, [*limits, *more])

    def cheapest(energy_gwh: float, tolerance: float = _TOLERANCE) -> pd.DataFrame:
        asks = problem([minimise("investment")], Constraint(energy, least=energy_gwh))
        return refined_optimum(asks, known, context.seed, tolerance)

    with context.progress("Marginal costs", steps + 4) as update:
        survey = problem([minimise("investment"), maximise(energy)])
        found = find_front(survey, settings=_SURVEY, seed=context.seed, starts=optimum).designs
        known = pd.concat([optimum[found.columns.intersection(optimum.columns)], found], ignore_index=True)
        low, high = found[energy].min(), found[energy].max()
        rows = []
        for done, target in enumerate(np.linspace(low, high - _TOP_MARGIN * (high - low), steps + 1)):
            rows.append(cheapest(target))
            update(done + 1)
        at = float(optimum[energy].iloc[0])
        ends = (at * (1 - _NUDGE), at * (1 + _NUDGE))
        around = (
            _slopes([cheapest(end, _FINE_TOLERANCE) for end in ends], energy)
            if low < ends[0] and ends[1] < high
            else None
        )
        update(steps + 3)
        last = refined_optimum(problem([minimise(PRICE)]), known, context.seed).iloc[0]
        update(steps + 4)
    columns = [*survey.space.names, "investment", energy, PRICE]
    curve = _slopes(rows, energy)[[*columns, "marginal_cost"]]
    measured = None if around is None or len(around) < 2 else float(around["marginal_cost"].iloc[-1])
    return Marginal(energy, curve, measured, _implied(inputs, at), float(last[PRICE]), last[columns]), asked


def refined_optimum(
    problem: Problem, known: pd.DataFrame, seed: int, tolerance: float = _TOLERANCE
) -> pd.DataFrame:
    """The optimum of one objective, refined from those of the known designs that keep the constraints."""
    designs = problem.evaluate(problem.space.snap(problem.space.encode(known)))
    designs = designs.take(designs.feasible)
    if len(designs) == 0:
        raise DecisionError(f"No design found has a value for {problem.criteria[0].name}.")
    tolerance *= abs(float(designs.costs.min())) or 1.0
    return problem.table(
        refine(problem, designs, lambda each: -each.costs[:, 0], tolerance=tolerance, seed=seed)
    )


def _slopes(rows: Sequence[pd.DataFrame], energy: str) -> pd.DataFrame:
    """The designs in order of energy, less those that a cheaper one matches, with the slope up to each."""
    table = pd.concat(rows).sort_values([energy, "investment"], ascending=[False, True])
    cheaper = table["investment"] < table["investment"].cummin().shift(fill_value=np.inf)
    table = table[cheaper.to_numpy()].iloc[::-1].reset_index(drop=True)
    return table.assign(marginal_cost=table["investment"].diff() / table[energy].diff())


def _implied(inputs: Inputs, energy_gwh: float) -> float | None:
    """dC/dE at an interior optimum, if energy at one price is all that earns or costs anything."""
    terms, objective = inputs.site.economics, inputs.criteria[0].name
    if terms.market_limit_gwh is not None and energy_gwh > terms.market_limit_gwh * (1 - _NUDGE):
        return None
    if objective == RESOURCE_VALUE:
        return inputs.site.long_term_marginal_cost
    price = terms.energy_price_per_kwh
    other_money = (
        terms.tariff is not None
        or terms.secondary_price_per_kwh not in (None, price)
        or terms.thermal_energy_per_kwh is not None
        or terms.spinning_reserve_per_kw_year
        or terms.thermal_standby_per_kw_year
    )
    if objective != "npv" or price is None or other_money:
        return None
    return float(marginal_cost_at_price(price * terms.price_factor, **terms.terms))
