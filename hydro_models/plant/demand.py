"""Firm demand, month by month."""

from dataclasses import dataclass

import numpy as np

from hydro_models.arrays import Floats, Integers
from hydro_models.constants import HOURS_PER_DAY
from hydro_models.errors import ModelError
from hydro_models.plant.fields import Number, each
from hydro_models.plant.inflows import DAYS_PER_MONTH
from hydro_models.plant.scheme import Operation
from hydro_models.plant.sizing import Sizing


@dataclass(frozen=True)
class Demand:
    """Firm demand in MW, months by designs: either shared by all stations or each waterway's own."""

    shared_mw: Floats | None
    own_mw: dict[int, Floats]
    #: Its mean over its daily peak, for each design.
    load_factor: Floats
    #: Multiples of it whose days of shortage are to be estimated too.
    others: tuple[float, ...] = ()

    @property
    def exists(self) -> bool:
        """Whether there is any demand to serve."""
        return self.shared_mw is not None or bool(self.own_mw)

    @property
    def has_peak(self) -> bool:
        """Whether it asks for more in some hours than in others."""
        return self.exists and bool((self.load_factor < 1).any())

    def of(self, designs: Integers, times: Number = 1.0) -> "Demand":
        """That of some designs, each multiplied by its factor."""
        return Demand(
            None if self.shared_mw is None else self.shared_mw[:, designs] * times,
            {place: own[:, designs] * times for place, own in self.own_mw.items()},
            self.load_factor[designs],
            self.others,
        )


def firm_demand(sizing: Sizing, operation: Operation) -> Demand:
    """The demand of the scheme, or those of its stations."""
    own = {
        place: demand_by_month_mw(sum(given, start=0.0), operation, sizing.size)
        for place, way in enumerate(sizing.network.waterways)
        if (given := [s.firm_demand_gwh for s in way.stations if s.firm_demand_gwh is not None])
    }
    shared = np.ndim(operation.firm_demand_gwh) > 0 or operation.firm_demand_gwh > 0
    if shared and own:
        raise ModelError(
            "firm_demand_gwh is given both for the scheme and for a powerhouse. Keep one of them."
        )
    if shared:
        return scheme_demand(sizing, operation, operation.firm_demand_gwh)
    return Demand(None, own, each(operation.demand_load_factor, sizing.size))


def scheme_demand(sizing: Sizing, operation: Operation, yearly_gwh: Number) -> Demand:
    """A demand on the scheme. A lone station with all the storage takes it as its own: that is faster."""
    monthly_mw = demand_by_month_mw(yearly_gwh, operation, sizing.size)
    network, load_factor = sizing.network, each(operation.demand_load_factor, sizing.size)
    stations = [(place, way) for place, way in enumerate(network.waterways) if way.station is not None]
    place, way = stations[0]
    if len(stations) == 1 and all(reservoir is way.source for reservoir in network.reservoirs):
        return Demand(None, {place: monthly_mw}, load_factor)
    return Demand(monthly_mw, {}, load_factor)


def demand_by_month_mw(yearly_gwh: Number, operation: Operation, size: int) -> Floats:
    """A yearly demand as power, months by designs."""
    shape = np.array(operation.demand_shape)
    return np.outer(shape / (shape @ DAYS_PER_MONTH * HOURS_PER_DAY), each(yearly_gwh, size) * 1e3)
