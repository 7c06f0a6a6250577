"""Lay designs side by side in the kernel's records, and read their totals back."""

from dataclasses import dataclass

import numpy as np

from hydro_models.arrays import Floats, Integers
from hydro_models.plant.components import Reservoir
from hydro_models.plant.demand import Demand
from hydro_models.plant.kernel import records
from hydro_models.plant.kernel.days import Blocks
from hydro_models.plant.kernel.lanes import LANES
from hydro_models.plant.kernel.records import Records, blank_records
from hydro_models.plant.packing import Cells, Packing

#: Times that a day is planned under a tailwater rating. A lone weir passes its inflow, whatever the level.
_ROUNDS_AT_A_WEIR, _ROUNDS = 2, 4
_TOTALS = {
    "pools": records.POOL_TOTALS.split(),
    "waterways": records.WATERWAY_TOTALS.split(),
    "delivery": records.DELIVERY_TOTALS.split(),
}


@dataclass(frozen=True)
class Totals:
    """Sums over the record, each as parts by designs, under the names of the kernel's records."""

    pools: dict[str, Floats]
    waterways: dict[str, Floats]
    delivery: dict[str, Floats]
    #: The storage of each source on the first day.
    start: Floats
    #: The sum of power up to the end of each year.
    power_so_far: Floats
    #: In one row, the sum of power times the price that it earns at a tariff.
    priced_power: Floats
    #: The days of shortage of each other demand.
    other_failed_days: Floats

    def arrays(self) -> list[Floats]:
        """Every one of the sums, always in the same order."""
        named = [values for part in _TOTALS for values in getattr(self, part).values()]
        return [*named, self.start, self.power_so_far, self.priced_power, self.other_failed_days]


def totals_of(blocks: Blocks, start: Floats, priced_power: Floats) -> Totals:
    """The totals of blocks that have been run, for as many designs as `start` has."""
    count = start.shape[1]
    return Totals(
        **{
            part: {name: by_design(getattr(blocks, part)[name], count) for name in names}
            for part, names in _TOTALS.items()
        },
        start=start,
        power_so_far=by_design(blocks.years["power_so_far"], count),
        priced_power=priced_power,
        other_failed_days=by_design(blocks.other_demands["failed_days"], count),
    )


def joined(shares: list[Totals]) -> Totals:
    """The totals of several shares of a batch as one."""
    if len(shares) == 1:
        return shares[0]
    whole = (np.concatenate(same, axis=1) for same in zip(*(share.arrays() for share in shares), strict=True))
    named = {part: {name: next(whole) for name in names} for part, names in _TOTALS.items()}
    return Totals(named["pools"], named["waterways"], named["delivery"], *whole)


def by_design(field: Floats, count: int) -> Floats:
    """A field of blocks by parts by lanes, as parts by designs."""
    return field.swapaxes(0, 1).copy().reshape(field.shape[1], len(field) * LANES)[:, :count]


def in_lanes(count: int) -> Integers:
    """Blocks by lanes: the numbers below `count`. The last fills the lanes that are left over."""
    return np.minimum(np.arange(-(-count // LANES) * LANES), count - 1).reshape(-1, LANES)


def fill(field: Floats, values: Floats | Integers, places: Integers) -> None:
    """Set a field of blocks by parts by lanes, from values by parts and designs."""
    field[...] = values.take(places, axis=-1).transpose(-2, *range(values.ndim - 1), -1)


def lay(packing: Packing, cells: Cells, places: Integers, demand: Demand, years: int) -> Blocks:
    """The designs at these places of their share, with empty reservoirs. `demand` is theirs alone."""
    order = in_lanes(len(places))
    places = places[order]
    designs, count = places + cells.designs.start, len(order)
    pools, waterways = (copied(frames, (count, len(frames))) for frames in (packing.pools, packing.waterways))
    for name, values in packing.pool_lanes.items():
        fill(pools[name][:, :-1], values, designs)
    for name, values in packing.pool_months.items():
        fill(pools["months"][name][:, :-1], values, designs)
    for name, values in packing.waterway_lanes.items():
        fill(waterways[name], values, designs)

    stages = blank_records((count, int(packing.waterways["last_stage"].max())), records.STAGE)
    for place, station in packing.stations.items():
        way, frame, first_cells = waterways[:, place], packing.waterways[place], cells.first[place]
        way["first_cell"], way["cells_per_band"] = first_cells[-1][places], cells.per_band[place]
        if frame["last_stage"]:
            own = stages[:, frame["first_stage"] : frame["last_stage"]]
            fill(own["first_cell"], first_cells, places)
            for name, values in station.stage_lanes.items():
                fill(own[name], values, designs)

    delivery = _delivery(packing, demand, order)
    holders = [delivery[:, 0], *(waterways[:, place] for place in packing.stations)]
    for holder, first in zip(holders, packing.first_outage_rows, strict=False):
        holder["row"] = designs * packing.outage_rows.shape[1] + first
        for name in ("low", "high", "chance"):
            holder[f"row_{name}"] = packing.outage_rows[name][designs, first]
    for place, own_mw in demand.own_mw.items():
        source = packing.sizing.network.waterways[place].source
        waterways["follows_demand"][:, place] = isinstance(source, Reservoir)
        fill(waterways["months"]["demand"][:, place], own_mw, order)
    others = blank_records((count, len(demand.others)), records.OTHER_DEMAND)
    others["factor"] = demand.others
    return Blocks(pools, waterways, delivery, stages, blank_records((count, years), records.YEAR), others)


def _delivery(packing: Packing, demand: Demand, order: Integers) -> Records:
    delivery = blank_records((len(order), 1), records.DELIVERY)
    delivery["stations"], delivery["uncovered"] = len(packing.stations), 1.0
    delivery["has_demand"], delivery["shares_demand"] = demand.exists, demand.shared_mw is not None
    delivery["has_peak"], delivery["load_factor"][:, 0] = demand.has_peak, demand.load_factor[order]
    is_lone_weir = not (packing.is_several or packing.pools["stores"][0])
    is_rated = packing.waterways["last_rating"].any()
    delivery["tailwater_rounds"] = (_ROUNDS_AT_A_WEIR if is_lone_weir else _ROUNDS) if is_rated else 1
    if demand.exists:
        total_mw = sum(demand.own_mw.values()) if demand.shared_mw is None else demand.shared_mw
        fill(delivery["months"]["demand"][:, 0], np.asarray(total_mw), order)
    return delivery


def copied(original: Records, shape: tuple[int, ...] | None = None) -> Records:
    """A copy that is aligned as the kernel likes. It is repeated to fill a larger `shape`."""
    copy = blank_records(shape or original.shape, original.dtype, zeroed=False)
    copy.view(np.uint8)[:] = original.view(np.uint8)
    return copy
