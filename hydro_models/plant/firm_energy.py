"""Firm energy: the largest yearly demand that the water meets on a stated share of days."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hydro_models.arrays import Floats, Integers
from hydro_models.plant.demand import demand_by_month_mw, scheme_demand
from hydro_models.plant.packing import Cells
from hydro_models.plant.simulation import Simulation

#: Each halves the range of demand, which at first ends at the stations' capacity.
BISECTIONS = 16


class Trials:
    """Runs of a batch at trial demands, which count the days of shortage and no more.

    The record is always a closed cycle here, since a given initial fill would be water for free. Nor do
    outages save it any water.
    """

    def __init__(self, simulation: Simulation) -> None:
        operation, sizing = replace(simulation.operation, initial_fill=None), simulation.packing.sizing
        self._cycle = replace(simulation, operation=operation, prices=None, water_only=True)
        self._one_gwh = scheme_demand(sizing, operation, 1.0)
        months_mw, capacity_mw = demand_by_month_mw(1.0, operation, 1), sizing.total("capacity_mw")
        #: The demands that need all units at the highest peak, and all day long in the lightest month.
        self.full_peak_gwh = capacity_mw * self._one_gwh.load_factor / months_mw.max()
        self.most_gwh = capacity_mw / months_mw[months_mw > 0].min()
        self.allowed_days = math.floor((1 - operation.firm_reliability) * simulation.inflows.days + 1e-6)

    def by_share(self, find: Callable[[Cells, Integers], Floats]) -> Floats:
        """What is found for the designs of each share of the batch. Its first trial must be of them all."""
        shares = self._cycle.shares(self._one_gwh)
        return np.concatenate(
            [find(each, np.arange(each.designs.start, each.designs.stop)) for each in shares]
        )

    def failed_days(
        self, cells: Cells, designs: Integers, demand_gwh: Floats, others: tuple[float, ...] = ()
    ) -> tuple[Floats, Floats]:
        """The days of shortage, and in a row for each of the `others` an estimate for that multiple."""
        demand = replace(self._one_gwh.of(designs, demand_gwh), others=others)
        totals = self._cycle.run_some(cells, designs - cells.designs.start, demand)
        return totals.delivery["failed_days"][0], totals.other_failed_days


def firm_energy_gwh(simulation: Simulation) -> Floats:
    """The firm energy of each design, by bisection.

    Interpolation would need about ten runs in the mean, but up to twenty for some design in every block.
    The days of shortage rise with the demand in uneven steps, and fall here and there as units start.
    """
    trials = Trials(simulation)

    def bisected(cells: Cells, designs: Integers) -> Floats:
        low, high = np.zeros(len(designs)), trials.most_gwh[designs]
        for _ in range(BISECTIONS):
            middle = (low + high) / 2
            met = trials.failed_days(cells, designs, middle)[0] <= trials.allowed_days
            low, high = np.where(met, middle, low), np.where(met, high, middle)
        return low

    return trials.by_share(bisected)
