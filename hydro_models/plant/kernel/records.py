"""The records that the kernel works on.

A day depends on the day before, so one design cannot keep a processor busy. Designs therefore run side by
side in a block, one in each lane, and a field marked LANE holds a value for every lane. Fields at fixed
offsets in one record cannot overlap, which lets the compiler turn each loop over lanes into vector code.

Volumes are in m³/s-days, so that a day's flow and its volume are the same number. Power is in MW.
"""

from typing import Any, TypeAlias

import numpy as np

from hydro_models.plant.fields import MONTHS

#: One record, and an array of them. numba types both from the dtypes below.
Record: TypeAlias = Any
Records: TypeAlias = Any

#: A multiple of the widest vector, and at most 63, since lanes are marked as bits of an integer.
LANES = 56
#: A unit's curves are linear between this many equal steps of its design flow.
STEPS_PER_UNIT = 100

_CACHE_LINE_BYTES = 64
LANE = np.dtype((np.float64, LANES))
_LANE_INDEX = np.dtype((np.int64, LANES))
_MONTHLY = np.dtype((np.float64, (MONTHS, LANES)))


def _record(*groups: tuple[Any, str]) -> np.dtype[np.void]:
    """A record type from pairs of a field type and names, padded to whole cache lines."""
    layout = [(name, kind) for kind, names in groups for name in names.split()]
    padding = -np.dtype(layout).itemsize % _CACHE_LINE_BYTES
    return np.dtype([*layout, ("padding", np.uint8, padding)] if padding else layout, align=True)


def blank_records(count: int, kind: np.dtype[np.void]) -> Records:
    """Zeroed records that start on a cache line, as vector loads like them."""
    memory = np.zeros(count * kind.itemsize + _CACHE_LINE_BYTES, dtype=np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE_BYTES
    return memory[start : start + count * kind.itemsize].view(kind)


#: Sums over the record that are read back from a pool, a waterway and the delivery.
POOL_TOTALS = "storage total_own_inflow total_evaporated total_spilled total_river total_natural alteration"
WATERWAY_TOTALS = "total_flow total_power total_rough"
DELIVERY_TOTALS = "total_demand total_delivered days_met failed_days spells total_worst worst_shortage"

#: The row of an outage table that holds today's needed share of capacity.
_OUTAGE_ROW_AT_HAND = ((LANE, "row_low row_high row_chance row_delivered"), (_LANE_INDEX, "row"))

#: A reservoir or intake. The last pool of a scheme is the river below it, which keeps only monthly sums.
POOL = _record(
    # The design, and this month's rules.
    (LANE, "inflow_share dead_storage live_storage steady_release outlet_capacity mw_per_m3s duty guide"),
    # Today.
    (LANE, "level arriving inflow evaporated available wanted spilled river"),
    # The row of the level table that holds today's storage.
    (LANE, "row_low row_high row_level row_level_slope row_area row_area_slope"),
    (_LANE_INDEX, "row"),
    # River flow below it and natural flow in this month; squared differences in this year.
    (LANE, "month_river month_natural year_squares"),
    (LANE, POOL_TOTALS),
    (_MONTHLY, "monthly_duty monthly_guide"),
    (np.dtype((np.float64, MONTHS)), "monthly_evaporation"),
    (np.float64, "evaporation"),
    (np.int64, "stores spills_to first_waterway last_waterway first_row last_row"),
)

WATERWAY = _record(
    # The design, and this month's own demand.
    (LANE, "least_flow most_flow loss ceiling tailwater full_efficiency cells_per_flow mw_per_m3s demand"),
    (_LANE_INDEX, "first_cell cell"),
    # Today, and the month's flow so far.
    (LANE, "gross_head capacity flow efficiency roughness power month_flow"),
    # The flow that meets its own demand, and the cell of the station's curve in which that lies.
    (LANE, "firm_flow firm_low firm_high firm_efficiency firm_efficiency_slope"),
    (LANE, WATERWAY_TOTALS),
    # Among several stations: its flow with no call on storage, and the power that only it can supply.
    (LANE, "uncalled_flow served"),
    *_OUTAGE_ROW_AT_HAND,
    (_MONTHLY, "monthly_demand"),
    (np.int64, "generates follows_demand hands_back starts_in ends_in"),
)

#: The scheme as its customers see it.
DELIVERY = _record(
    (LANE, "demand per_demand power served capacity worst"),
    # The search for the share of stored water that meets a shared demand.
    (LANE, "call call_low call_high call_before power_before call_slope searching returnable margin"),
    # Today's spare power, chance of delivery and expected delivery, reckoned station by station.
    (LANE, "spare chance expected"),
    *_OUTAGE_ROW_AT_HAND,
    (LANE, DELIVERY_TOTALS),
    (_MONTHLY, "monthly_demand"),
    (np.int64, "lanes stations has_demand shares_demand"),
)

#: Between two rows of a level table, level and area are linear in volume; here are their values at zero.
LEVEL_ROW = np.dtype(
    [(name, np.float64) for name in ("low", "high", "level", "level_slope", "area", "area_slope")]
)

#: One step of a station's flow: the best number of units, the most they take, and their curves as lines.
CELL = np.dtype(
    [
        (name, np.float64)
        for name in ("units", "most_flow", "efficiency", "efficiency_slope", "roughness", "roughness_slope")
    ]
)

#: For a needed share of capacity up to `high`: the chance that it is there, and the expected share
#: delivered on the days when it is not.
OUTAGE_ROW = np.dtype([(name, np.float64) for name in ("low", "high", "chance", "delivered")])

POOL_TRACE = np.dtype(
    [(name, np.float64) for name in ("storage", "level", "inflow", "duty", "evaporated", "river")]
)
WATERWAY_TRACE = np.dtype([(name, np.float64) for name in ("flow", "power", "net_head", "units")])
DELIVERY_TRACE = np.dtype([(name, np.float64) for name in ("demand", "served")])
