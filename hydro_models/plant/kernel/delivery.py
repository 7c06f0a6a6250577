"""A day's delivery, for every lane: calling on storage for a shared demand, and keeping score."""

from hydro_models.plant.kernel.lanes import mark, next_stray, step
from hydro_models.plant.kernel.records import Record, Records

#: A day fails if it falls short of demand by more than this share.
FAILURE_TOLERANCE = 1e-6
#: A shared demand counts as found when output exceeds it by less than this share.
_SURPLUS_TOLERANCE = 2e-4
#: Trials of a day under a shared demand, after which the least call known to suffice is taken.
MOST_TRIALS = 8
_UNTRIED = 2.0


@step
def add_power(delivery: Record, waterways: Records, lanes: int) -> None:
    """The output of all stations."""
    for lane in range(lanes):
        delivery.power[lane] = 0.0
    for index in range(len(waterways)):
        way = waterways[index]
        if way.generates:
            for lane in range(lanes):
                delivery.power[lane] += way.power[lane]


@step
def begin_call(delivery: Record, pools: Records, lanes: int) -> None:
    """After a trial with no call on storage, reckon the power that all the stored water would give."""
    for lane in range(lanes):
        delivery.call_low[lane], delivery.call_high[lane] = 0.0, _UNTRIED
        delivery.call_slope[lane], delivery.searching[lane] = 0.0, 1.0
    for index in range(len(pools) - 1):
        pool = pools[index]
        for lane in range(lanes):
            delivery.call_slope[lane] += pool.available[lane] * pool.mw_per_m3s[lane]


@step
def adjust_call(delivery: Record, last_trial: bool, lanes: int) -> int:
    """Move each lane's call on storage toward its shared demand, and count the lanes that moved.

    The call is the share of its water that every reservoir gives up today. Output rises with it, but in
    jumps where units start, so secant steps are kept within the calls known to be too small and large enough.
    """
    moved = 0
    for lane in range(lanes):
        call, power, demand = delivery.call[lane], delivery.power[lane], delivery.demand[lane]
        short = power < demand * (1 - FAILURE_TOLERANCE / 2)
        exhausted = (call >= 1) | (delivery.call_slope[lane] <= 0)
        close = (call <= 0) | (power <= demand * (1 + _SURPLUS_TOLERANCE))
        searching = (delivery.searching[lane] > 0) & (not (exhausted if short else close))
        low = call if short else delivery.call_low[lane]
        high = delivery.call_high[lane] if short else call

        secant = (power - delivery.power_before[lane]) / (call - delivery.call_before[lane])
        slope = delivery.call_slope[lane] if call <= 0 else secant
        aim = call + (demand * (1 + _SURPLUS_TOLERANCE / 2) - power) / slope
        fallback = 2 * call if high == _UNTRIED else (low + high) / 2
        aim = aim if (slope > 0) & (low < aim) & (aim < high) else fallback if call > 0 else high
        aim = min(high if last_trial else aim, 1.0)

        delivery.call_low[lane], delivery.call_high[lane] = low, high
        delivery.call_before[lane], delivery.power_before[lane] = call, power
        delivery.call[lane] = aim if searching else call
        delivery.searching[lane] = searching
        moved += searching
    return moved


@step
def _serve(delivery: Record, waterways: Records, lanes: int) -> None:
    """The demand that the water has met, and the capacity that stood behind it."""
    for index in range(len(waterways)):
        way = waterways[index]
        for lane in range(lanes):
            served, capacity = (delivery.served[lane], delivery.capacity[lane]) if index else (0.0, 0.0)
            delivery.served[lane] = served + min(way.power[lane], way.demand[lane])
            delivery.capacity[lane] = capacity + way.capacity[lane]
    if delivery.shares_demand:
        for lane in range(lanes):
            delivery.served[lane] = min(delivery.power[lane], delivery.demand[lane])
            delivery.call[lane] = 0.0


@step
def _find_outage_row(delivery: Record, lane: int, rows: Records) -> None:
    served, capacity, index = delivery.served[lane], delivery.capacity[lane], delivery.row[lane]
    while served > rows[index].high * capacity:
        index += 1
    while served < rows[index].low * capacity:
        index -= 1
    row = rows[index]
    delivery.row[lane], delivery.row_low[lane], delivery.row_high[lane] = index, row.low, row.high
    delivery.row_chance[lane], delivery.row_delivered[lane] = row.chance, row.delivered


@step
def _fails(delivery: Record, lane: int) -> bool:
    failed: bool = delivery.served[lane] < delivery.demand[lane] * (1 - FAILURE_TOLERANCE)
    return failed


@step
def _count_spells(delivery: Record, lanes: int) -> None:
    """`worst` is the greatest relative shortfall of the spell under way, and zero between spells."""
    for lane in range(lanes):
        failed, before = _fails(delivery, lane), delivery.worst[lane]
        shortage = delivery.demand[lane] - delivery.served[lane] if failed else 0.0
        worst = max(before, shortage * delivery.per_demand[lane]) if failed else 0.0
        delivery.worst[lane] = worst
        delivery.total_worst[lane] += max(worst - before, 0.0)
        delivery.spells[lane] += failed & (before == 0)
        delivery.failed_days[lane] += failed
        delivery.worst_shortage[lane] = max(delivery.worst_shortage[lane], shortage)


@step
def _add_expected(delivery: Record, lane: int, weight: float) -> None:
    """Add today's expected delivery, by the outage row at hand."""
    chance = delivery.row_chance[lane]
    expected = delivery.served[lane] * chance + delivery.capacity[lane] * delivery.row_delivered[lane]
    delivery.days_met[lane] += 0.0 if _fails(delivery, lane) else weight * chance
    delivery.total_delivered[lane] += weight * expected


@step
def score_day(delivery: Record, waterways: Records, outages: Records, lanes: int) -> None:
    """Count spells of water shortage, and the delivery to be expected when units can be down."""
    _serve(delivery, waterways, lanes)
    strays = short = 0
    for lane in range(lanes):
        served, capacity = delivery.served[lane], delivery.capacity[lane]
        stray = (served < delivery.row_low[lane] * capacity) | (served > delivery.row_high[lane] * capacity)
        _add_expected(delivery, lane, 0.0 if stray else 1.0)
        strays |= mark(lane, stray)
        short |= mark(0, _fails(delivery, lane) | (delivery.worst[lane] > 0))
    while strays:
        lane, strays = next_stray(strays)
        _find_outage_row(delivery, lane, outages)
        _add_expected(delivery, lane, 1.0)
    if short:
        _count_spells(delivery, lanes)
