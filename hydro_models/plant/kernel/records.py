"""The records that the kernel works on.

A field marked LANE holds a value for each of the designs that run side by side in a block (see lanes.py).
Places in tables that differ between lanes are such numbers too.

Volumes are in m³/s-days, so that a day's flow and its volume are the same number. Power is in MW.
"""

import math
from typing import Any, TypeAlias

import numpy as np

from hydro_models.plant.fields import CALENDAR_DAYS, MONTHS
from hydro_models.plant.kernel.lanes import LANES

#: One record, and an array of them. numba types both from the dtypes below.
Record: TypeAlias = Any
Records: TypeAlias = Any
#: True for a scheme of several pools or waterways. For None, numba drops the branches that only these need,
#: so a plant that stands alone does not wait for them to be compiled.
Several: TypeAlias = bool | None

#: A unit's curves are linear between this many equal steps of its design flow.
STEPS_PER_UNIT = 100

#: The flow at which a generator is at its limit changes with the head. So a station with such a limit has
#: cells for this many bands of head, from the greatest down to that at which no generator binds.
HEAD_BANDS = 20

_CACHE_LINE_BYTES = 64
LANE = np.dtype((np.float64, (LANES,)))


def _record(*groups: tuple[Any, str]) -> np.dtype[np.void]:
    """A record type from pairs of a field type and names, padded to whole cache lines."""
    layout = [(name, kind) for kind, names in groups for name in names.split()]
    padding = -np.dtype(layout).itemsize % _CACHE_LINE_BYTES
    padded = np.dtype([*layout, ("padding", np.uint8, padding)] if padding else layout, align=True)
    # As np.record, fields are attributes in plain Python too.
    return np.dtype((np.record, padded))


def _row(names: str) -> np.dtype[np.void]:
    """A record type of plain numbers."""
    return np.dtype((np.record, [(name, np.float64) for name in names.split()]))


def blank_records(shape: int | tuple[int, ...], kind: np.dtype[np.void], *, zeroed: bool = True) -> Records:
    """Records that start on a cache line, as vector loads like them."""
    count = math.prod(shape) if isinstance(shape, tuple) else shape
    memory = (np.zeros if zeroed else np.empty)(count * kind.itemsize + _CACHE_LINE_BYTES, dtype=np.uint8)
    start = -memory.__array_interface__["data"][0] % _CACHE_LINE_BYTES
    return memory[start : start + count * kind.itemsize].view(kind).reshape(shape)


#: Sums over the record that are read back from a pool, a waterway and the delivery.
POOL_TOTALS = (
    "storage total_own_inflow total_evaporated total_spilled total_river total_natural alteration "
    "total_withdrawn total_not_withdrawn release_short_days withdrawal_short_days environmental_short_days"
)
WATERWAY_TOTALS = "total_flow total_power total_rough greatest_river"
DELIVERY_TOTALS = "total_demand total_delivered days_met failed_days spells total_worst worst_shortage"

#: The row of an outage table that holds today's needed share of capacity.
_OUTAGE_ROW_AT_HAND = (LANE, "row row_low row_high row_chance row_delivered")
_MONTHLY_DEMAND = (np.dtype((_record((LANE, "demand")), MONTHS)), "months")
_POOL_MONTH = _record((LANE, "duty guide release withdrawal live_storage"), (np.float64, "evaporation"))

#: A reservoir or intake. The last pool of a scheme is the river below it, which keeps only monthly sums.
POOL = _record(
    # The design, and this month's rules.
    (LANE, "inflow_share dead_storage live_storage unsilted outlet_capacity mw_per_m3s"),
    (LANE, "duty guide release withdrawal"),
    # With all reservoirs as one store: its water's power down to the river, and its volume for each MW-day.
    (LANE, "stored_mw_per_m3s share_of_store"),
    # Today.
    (LANE, "level arriving inflow evaporated available wanted withdrawn spilled river"),
    # The share of its waterways' flow that is needed for the release, and the share that outages above leave.
    (LANE, "release_share left_share more_river"),
    # The row of the level table that holds today's storage.
    (LANE, "row row_low row_high row_level row_level_slope row_area row_area_slope"),
    # River flow below it and natural flow in this month; squared differences in this year.
    (LANE, "month_river month_natural year_squares"),
    (LANE, POOL_TOTALS),
    (np.dtype((_POOL_MONTH, MONTHS)), "months"),
    (np.float64, "evaporation"),
    (np.int64, "stores is_fed evaporates has_outlet has_environmental_flow has_duties"),
    (np.int64, "spills_to first_waterway last_waterway first_row last_row"),
)

#: A station's flows, heads and cells are those at its rated head. Below that head it is a scale model of
#: itself: `flow_scale` and `power_scale` turn them into today's `flow` and `power`.
WATERWAY = _record(
    # The design, and this month's own demand.
    (LANE, "least_flow most_flow loss ceiling tailwater full_efficiency cells_per_flow mw_per_m3s demand"),
    (LANE, "first_cell full_flow lowest_tailwater used_tailwater pondage"),
    # The turns of maintenance between which today's stage holds.
    (LANE, "stage_from stage_until"),
    # Its generators' limit, with the flow that last reached it.
    (LANE, "generator_limit limit_flow"),
    # The band of head, with the drives that it spans.
    (LANE, "greatest_drive per_band cells_per_band band_offset band_low band_high"),
    # How its units follow the head. The drive is gross head times `power_scale`.
    (LANE, "rated_head least_head_share off_speed_loss head_share"),
    (LANE, "flow_scale per_flow_scale power_scale per_power_scale"),
    # Today, and the month's flow so far.
    (LANE, "gross_head capacity flow rated_flow"),
    (LANE, "power delivered carried month_flow"),
    # The cell in which it runs.
    (LANE, "cell cell_most_flow efficiency efficiency_slope roughness roughness_slope"),
    (LANE, "short_chance short_flow short_power"),
    # What outages are expected to take today.
    (LANE, "lost_flow lost_power outlet_flow"),
    # The flow that meets its own demand, and the cell of the station's curve in which that lies.
    (LANE, "firm_power firm_flow firm_low firm_high firm_efficiency firm_efficiency_slope"),
    (LANE, WATERWAY_TOTALS),
    # Among several stations: its flow with no call on storage, and the power that only it can supply.
    (LANE, "uncalled_flow served"),
    _OUTAGE_ROW_AT_HAND,
    _MONTHLY_DEMAND,
    (np.dtype((_row("maintenance_turn"), CALENDAR_DAYS)), "calendar"),
    (np.int64, "generates follows_demand follows_head has_generator_limit hands_back starts_in ends_in"),
    # Where its lines and its stages begin and end.
    (np.int64, "first_rating last_rating first_head_line last_head_line first_stage last_stage"),
)

#: The scheme as its customers see it.
DELIVERY = _record(
    (LANE, "demand per_demand load_factor power served capacity worst"),
    # The search for the share of stored water that meets a shared demand.
    (LANE, "call call_low call_high call_before power_before call_slope searching returnable margin"),
    # Today's spare power, chance of delivery and expected delivery, reckoned station by station.
    (LANE, "spare chance expected"),
    # The share of the outages' loss for which no other station stands in.
    (LANE, "lost_power uncovered"),
    _OUTAGE_ROW_AT_HAND,
    (LANE, DELIVERY_TOTALS),
    _MONTHLY_DEMAND,
    (np.int64, "stations has_demand shares_demand has_peak has_outages keeps_totals tailwater_rounds"),
)

#: Between two rows of a level table, level and area are linear in volume; here are their values at zero.
LEVEL_ROW = _row("low high level level_slope area area_slope")

#: A piece of a tailwater rating or of a curve over head. It holds up to `high`.
LINE = _row("high intercept slope")

#: One step of a station's flow: the most that the best choice of units takes, and their curves as lines.
#: Then the chance that too few units are up for this flow, and what those days give in the mean: flow, and
#: power for each metre of gross head.
CELL = _row(
    "most_flow efficiency efficiency_slope roughness roughness_slope short_chance short_flow short_power"
)

#: A station with some units out for maintenance. It holds on the days that come before `until` in the
#: station's order of maintenance.
STAGE = _record((LANE, "until full_flow full_efficiency generator_limit first_cell"))

#: For a needed share of capacity up to `high`: the chance that it is there, and the expected share
#: delivered on the days when it is not.
OUTAGE_ROW = _row("low high chance delivered")

#: A station's day, for sharing its water among the hours. Its steady flow cannot wait.
STATION_DAY = _record((LANE, "flow power most_flow steady_flow"))

#: The run's demand times a factor, and the MW-days by which the reservoirs would then be fuller.
OTHER_DEMAND = _record((LANE, "more_stored failed_days"), (np.float64, "factor"))

YEAR = _record((LANE, "power_so_far"))

POOL_TRACE = _row("storage level inflow duty evaporated withdrawn river")
WATERWAY_TRACE = _row("flow power net_head tailwater rated_flow cell")
DELIVERY_TRACE = _row("demand delivered")
