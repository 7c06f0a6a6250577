"""Step 3 of the method: L*, the load that earns most while every reservoir stays above its minimum.

Near its peak, income is so flat that the highest sample is a matter of chance, and a curve of energy capacity
made of such samples would be jagged. So the peak is taken as the middle of the loads that earn within 0.02 %
of the most, which is a few times the roughness of the income. A wider band would pull L* off a lopsided peak.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from hydro_models.constants import GWH_PER_MW_DAY
from hydro_models.errors import ModelError
from hydro_models.system.inflows import YEAR_DAYS, Inflows
from hydro_models.system.network import build_network
from hydro_models.system.operation import Operation
from hydro_models.system.power_system import PowerSystem
from hydro_models.system.simulation import operate

#: The first search climbs a ladder of loads with this ratio between rungs.
_RUNG = 1.02
#: Loads are found to this share of themselves.
_PRECISION = 1e-4
_NEAR_BEST = 2e-4
#: Loads below this share of the system's supply count as none.
_SMALLEST = 1e-3


class _Trial(NamedTuple):
    net_income: float
    feasible: bool


@dataclass(frozen=True)
class MaximumLoad:
    """L*, and the operation at it."""

    operation: Operation
    #: True if a higher load would earn more, but takes a reservoir below its minimum.
    held_by_minimum: bool
    #: The least and the greatest load that earn next to the most. Both are L* if a minimum holds it short.
    near_best_gwh: tuple[float, float]
    #: Every load tried: load_gwh, net_income and feasible.
    trials: pd.DataFrame

    @property
    def load_gwh(self) -> float:
        """Firm load in GWh a year."""
        return self.operation.load_gwh


def maximum_load(system: PowerSystem, inflows: Inflows, *, years: int = 3) -> MaximumLoad:
    """Find L*, with water values computed anew for every load tried.

    Raises ModelError, naming the reservoir, scenario and date, if no load is feasible.
    """
    tried: dict[float, _Trial] = {}

    def trial(load_gwh: float) -> _Trial:
        if load_gwh not in tried:
            operation = operate(system, inflows, load_gwh, years=years)
            tried[load_gwh] = _Trial(operation.net_income, operation.feasible)
        return tried[load_gwh]

    supply_gwh = _supply_gwh(system, inflows)
    rung = _last_good_rung(trial, supply_gwh) if supply_gwh > 0 else None
    least, most = (0.0, 0.0) if rung is None else _peak(trial, tried, rung)
    peak = load = (least + most) / 2
    if rung is not None and not trial(peak).feasible:
        below = max((one for one in tried if one < peak and tried[one].feasible), default=0.0)
        load = most = _last_feasible(trial, below, peak)
    operation = operate(system, inflows, load, years=years)
    if not operation.feasible:
        low = operation.low_points[0]
        raise ModelError(
            f"No load is feasible. Even with none, reservoir '{low.reservoir}' falls to {low.storage_gl:.4g} "
            f"GL, below its minimum of {low.minimum_gl:.4g} GL, on {low.date:%Y-%m-%d} in the scenario that "
            f"starts in {low.scenario}. Lower its minimum or the minimum flows below it, or check its inflow."
        )
    rows = [(one, *tried[one]) for one in sorted(tried)]
    trials = pd.DataFrame(rows, columns=["load_gwh", *_Trial._fields])
    return MaximumLoad(operation, load < peak, (min(least, load), most), trials)


def _supply_gwh(system: PowerSystem, inflows: Inflows) -> float:
    """A first guess at L*: the mean energy of the rivers, and of the units that run at a profit."""
    network, market = build_network(system, inflows, 0.0), system.market
    limit_gl = network.turbine_limit_gl(network.nominal_yield).sum(axis=0)
    hydro = np.minimum(network.natural_gl.sum(axis=1).mean(axis=0), limit_gl) @ network.nominal_yield
    cheap_mw = sum(unit.power_mw for unit in system.units if unit.cost_per_kwh < market.firm_price_per_kwh)
    return float(hydro + cheap_mw * GWH_PER_MW_DAY * YEAR_DAYS) / (1 + market.secondary_share)


def _last_good_rung(trial: Callable[[float], _Trial], supply_gwh: float) -> int | None:
    """The highest rung that is feasible and earns more than the one below. Strides double, then halve."""

    @cache
    def good(rung: int) -> bool:
        here = trial(_RUNG**rung)
        return here.feasible and here.net_income > trial(_RUNG ** (rung - 1)).net_income

    lowest = math.floor(math.log(supply_gwh * _SMALLEST, _RUNG))
    low = high = math.floor(math.log(supply_gwh, _RUNG)) - 1
    stride = 1
    while good(high):
        low, high, stride = high, high + stride, 2 * stride
    while not good(low):
        if low == lowest:
            return None
        low, high, stride = max(low - stride, lowest), low, 2 * stride
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if good(middle) else (low, middle)
    return low


def _peak(trial: Callable[[float], _Trial], tried: Mapping[float, _Trial], rung: int) -> tuple[float, float]:
    """The range of loads with next to the greatest income near this rung, feasible or not."""
    from scipy.optimize import minimize_scalar

    def income(load: float) -> float:
        return trial(float(load)).net_income

    low, here, high = (_RUNG ** (rung + offset) for offset in (-1, 0, 1))
    if income(here) < income(high) < income(high * _RUNG):
        # Income rises on, so it is the minimum that ended the climb.
        return high, high
    minimize_scalar(lambda load: -income(load), bounds=(low, high), options={"xatol": 10 * _PRECISION * here})
    best = max(tried, key=income)
    level = income(best) - _NEAR_BEST * abs(income(best))
    least, most = (_flank(income, list(tried), best, level, factor) for factor in (1 / _RUNG, _RUNG))
    return least, most


def _flank(
    income: Callable[[float], float], tried: list[float], best: float, level: float, factor: float
) -> float:
    """The load, on the side of the best that `factor` leads to, at which income falls to the level."""
    from scipy.optimize import brentq

    beyond = sorted((load for load in tried if (load - best) * (factor - 1) > 0), reverse=factor < 1)
    inner = best
    while income(outer := beyond.pop(0) if beyond else inner * factor) > level:
        inner = outer
        if inner < best * _SMALLEST:
            return 0.0
    return float(brentq(lambda load: income(load) - level, inner, outer, rtol=2 * _PRECISION))


def _last_feasible(trial: Callable[[float], _Trial], low: float, high: float) -> float:
    """By bisection, since a reservoir may rest exactly on its minimum over a whole range of loads."""
    tolerance = _PRECISION * high
    while high - low > tolerance:
        middle = (low + high) / 2
        low, high = (middle, high) if trial(middle).feasible else (low, middle)
    return low
