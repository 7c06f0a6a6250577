"""Step 1 of the method: what stored water is worth, by storage and time of year."""

from dataclasses import dataclass, replace

import numpy as np

from hydro_models.errors import ModelError
from hydro_models.system.aggregate import Aggregate, aggregate, sequent_storage
from hydro_models.system.dynamic_program import Stages, sweep_year
from hydro_models.system.inflows import Floats, Inflows
from hydro_models.system.network import SHORTAGE, Network, build_network
from hydro_models.system.power_system import PowerSystem
from hydro_models.system.sharing import share_out, table_volumes_gl, trifle
from hydro_models.system.wetness import Wetness, classify

#: The yearly cycle has converged when no value moves by more than this share of the firm price.
_TOLERANCE = 1e-6
_MOST_CYCLES = 2000
#: The alert curve allows this share of inflow and storage for what the aggregate overlooks, like low heads.
_ALLOWANCE = 0.03


@dataclass(frozen=True)
class WaterValues:
    """The value of one more unit in store at the start of each step. States run from dry to wet."""

    #: [step, cell] and [step, state, cell]: all reservoirs as one, at the middle of each cell of storage.
    stored_gwh: Floats
    per_kwh: Floats
    #: [reservoir, point] and [step, state, reservoir, point]: each reservoir, in the system's order.
    volume_gl: Floats
    per_m3: Floats
    #: [step]: the stored energy below which all reserves run, whatever the dynamic program says.
    alert_gwh: Floats
    #: [reservoir, point]: the worth in millions of each volume at the turn of the year.
    worth_table: Floats
    wetness: Wetness
    #: The yearly cycles that it took to converge.
    cycles: int
    warnings: tuple[str, ...] = ()

    def worth(self, storage_gl: Floats) -> Floats:
        """The worth in millions of storage_gl[..., reservoir] at the turn of the year."""
        total = np.zeros(storage_gl.shape[:-1])
        for reservoir, volumes in enumerate(self.volume_gl):
            total += np.interp(storage_gl[..., reservoir], volumes, self.worth_table[reservoir])
        return total


def water_values(system: PowerSystem, inflows: Inflows, load_gwh: float, *, cells: int = 100) -> WaterValues:
    """Water values for a firm load in GWh a year, at nominal heads, with stored energy cut into `cells`."""
    if cells < 2:
        raise ModelError(f"cells is {cells}. Give 2 or more.")
    return values_of(build_network(system, inflows, load_gwh), cells)


def values_of(network: Network, cells: int = 100) -> WaterValues:
    """Repeat the year backwards until the values repeat too, then share them out among the reservoirs."""
    whole = aggregate(network)
    wetness, states = classify(network.natural_gl, network.nominal_yield, network.days)
    use_gwh, use_price = _uses(network, whole)
    cell_gwh = np.maximum(whole.ceiling_gwh - whole.floor_gwh, 1e-6 * max(whole.ceiling_gwh.max(), 1)) / cells
    stages = Stages(whole.storable_gwh, use_gwh, use_price, states, whole.floor_gwh, cell_gwh)
    per_kwh = np.zeros((len(network.days), states.max() + 1, cells))
    tolerance = _TOLERANCE * network.system.market.firm_price_per_kwh
    cycles, change = 0, np.inf
    while change > tolerance and cycles < _MOST_CYCLES:
        cycles, change = cycles + 1, sweep_year(stages, per_kwh)
    unsettled = (
        f"The water values still moved by {change:.2g} per kWh after {cycles} yearly cycles: the reservoirs "
        "hold many years of inflow. Check their volumes."
    )
    volumes, alert = table_volumes_gl(network), _alert_gwh(network, whole)
    first = share_out(network, whole, cell_gwh, per_kwh)[0].mean(axis=0)
    slices = np.diff(volumes) * (first[:, 1:] + first[:, :-1]) / 2
    alerted = np.clip(((alert - whole.floor_gwh) / cell_gwh)[:, None] - np.arange(cells), 0, 1)
    steering = np.maximum(per_kwh, _alert_price(network) * alerted[:, None])
    return WaterValues(
        stored_gwh=whole.floor_gwh[:, None] + np.outer(cell_gwh, np.arange(cells) + 0.5),
        per_kwh=per_kwh,
        volume_gl=volumes,
        per_m3=share_out(network, whole, cell_gwh, steering),
        alert_gwh=alert,
        worth_table=np.pad(slices.cumsum(axis=1), ((0, 0), (1, 0))),
        wetness=wetness,
        cycles=cycles,
        warnings=(unsettled,) if change > tolerance else (),
    )


def hydro_first(values: WaterValues, network: Network) -> WaterValues:
    """The rule that uses no water values: hydro runs while there is water, from the fullest reservoir."""
    return replace(values, per_m3=trifle(network) + np.zeros_like(values.per_m3))


def _alert_gwh(network: Network, whole: Aggregate) -> Floats:
    """The storage that just carries the firm load through the worst run of the record, with all reserves on.

    The dynamic program minds cost alone, and would let a long drought take the reservoirs below their
    minimum while thermal units stood idle. L* would then hang on accidents of when they start.
    """
    if not network.rivers.minimum_gl.any():
        return np.zeros(len(network.days))
    reserves = network.offers.capacity_gwh[:, network.offer_kinds != SHORTAGE].sum(axis=1)
    wanted = network.demand_gwh.sum(axis=1) - reserves - whole.must_run_gwh * (1 - _ALLOWANCE)
    deficit = np.clip(wanted, 0, whole.headroom_gwh) - whole.storable_gwh * (1 - _ALLOWANCE)
    most = whole.ceiling_gwh.max(keepdims=True)
    needed = sequent_storage(deficit[..., None], most).max(axis=0)[:, 0]
    return np.asarray(np.minimum(np.maximum(needed, whole.floor_gwh) + _ALLOWANCE * most, whole.ceiling_gwh))


def _alert_price(network: Network) -> float:
    """Dearer, at any head, than every offer but shortage."""
    dearest = network.offers.price[network.offer_kinds != SHORTAGE].max(initial=0.0)
    return float(1.02 * dearest * network.head_ratios.max())


def _uses(network: Network, whole: Aggregate) -> tuple[Floats, Floats]:
    """What stored energy can displace in each step: the top of the merit order, as far as turbines reach."""
    offers = network.offers
    prices, level = np.unique(offers.price, return_inverse=True)
    capacity = offers.capacity_gwh @ np.eye(len(prices))[level]
    residual = (network.demand_gwh.sum(axis=1) - whole.must_run_gwh - whole.out_of_reach_gwh)[..., None]
    tops = capacity.cumsum(axis=1)
    displaced = np.minimum(tops, residual) - np.maximum(
        tops - capacity, residual - whole.headroom_gwh[..., None]
    )
    return np.maximum(displaced[..., ::-1], 0.0), prices[::-1].copy()
