"""The daily loop over a block of designs."""

from typing import NamedTuple

from hydro_models.arrays import Floats, Integers
from hydro_models.plant.fields import MONTHS
from hydro_models.plant.kernel.call import MOST_TRIALS, add_power, adjust_call, begin_call
from hydro_models.plant.kernel.delivery import score_day
from hydro_models.plant.kernel.duties import (
    check_environmental_flow,
    check_release,
    check_withdrawal,
    note_day,
    pass_release,
    withdraw,
)
from hydro_models.plant.kernel.firm_flow import find_firm_flow
from hydro_models.plant.kernel.lanes import (
    loop,
    step,
)
from hydro_models.plant.kernel.other_demands import score_other_demands
from hydro_models.plant.kernel.outages import reckon_outages, take_outages
from hydro_models.plant.kernel.pools import (
    close_month,
    close_pool,
    close_year,
    let_out,
    read_level,
    take_in,
)
from hydro_models.plant.kernel.ratings import (
    follow_river,
    keep_within_generators,
    read_head_table,
    stand_down,
)
from hydro_models.plant.kernel.records import Record, Records, Several
from hydro_models.plant.kernel.stations import (
    close_waterway,
    divert,
    generate,
    net_head_m,
    read_capacity,
    read_head,
)
from hydro_models.plant.kernel.surplus import curtail_surplus
from hydro_models.plant.kernel.tables import leading, one_lane, table


class Blocks(NamedTuple):
    """Designs side by side, a block of them in each row."""

    pools: Records
    waterways: Records
    delivery: Records
    stages: Records
    #: The sum of power from the first day to the end of each year.
    years: Records
    other_demands: Records


class Lookups(NamedTuple):
    """The tables that the designs read."""

    level_rows: Records
    cells: Records
    outage_rows: Records
    lines: Records


class Calendar(NamedTuple):
    """A record's days and months."""

    #: Days by pools.
    rivers: Floats
    #: For each day, its place in the year.
    calendar_days: Integers
    month_starts: Integers
    months: Integers


class Traces(NamedTuple):
    """Days by parts, of one block. What has no days is not kept."""

    #: Of the first lane.
    pools: Records
    waterways: Records
    delivery: Records
    #: Of all lanes, for a tariff.
    station_days: Records


@step
def _begin_month(pools: Records, waterways: Records, delivery: Record, month: int, days: int) -> None:
    for pool in pools:
        rules = pool.months[month]
        pool.duty, pool.guide, pool.live_storage = rules.duty, rules.guide, rules.live_storage
        pool.release, pool.withdrawal, pool.evaporation = rules.release, rules.withdrawal, rules.evaporation
    for way in waterways:
        way.demand = way.months[month].demand
    delivery.demand = delivery.months[month].demand
    delivery.per_demand = 1 / delivery.demand
    delivery.total_demand += days * delivery.demand


@step
def _close_day(
    pools: Records,
    waterways: Records,
    delivery: Record,
    cells: Records,
    outage_rows: Records,
    several: Several,
) -> None:
    """The day was planned with all units up. Keep its score, and then what is expected after outages."""
    for index in range(len(pools) - 1):
        if pools[index].has_duties:
            check_release(pools[index], waterways)
        if pools[index].has_environmental_flow and delivery.keeps_totals:
            check_environmental_flow(pools[index])
    if delivery.has_demand:
        score_day(delivery, pools, waterways, outage_rows, several)
    if delivery.has_outages:
        for way in waterways:
            if way.generates:
                reckon_outages(way, pools[way.starts_in], cells)
        take_outages(delivery, pools, waterways, several)
    for index in range(len(pools) - 1):
        pool = pools[index]
        pool.storage = pool.available
        if delivery.keeps_totals:
            close_pool(pool)
            if pool.has_duties:
                check_withdrawal(pool)
    if delivery.keeps_totals:
        for way in waterways:
            close_waterway(way)


@step
def _trace(pools: Records, waterways: Records, delivery: Record, traces: Traces, day: int) -> None:
    for index in range(len(pools) - 1):
        pool, trace = pools[index], table(traces.pools)[day * (len(pools) - 1) + index]
        trace.storage, trace.level, trace.inflow = pool.storage, pool.level, pool.inflow
        trace.duty, trace.evaporated, trace.river = pool.duty, pool.evaporated, pool.river
        trace.withdrawn = pool.withdrawn
    for index in range(len(waterways)):
        way, seen = waterways[index], table(traces.waterways)[day * len(waterways) + index]
        seen.flow, seen.power = way.flow, way.power
        if way.generates:
            rated_m = net_head_m(way.gross_head, way.loss, way.rated_flow)
            seen.net_head = rated_m * way.flow_scale * way.flow_scale
            seen.rated_flow, seen.cell, seen.tailwater = way.rated_flow, way.cell, way.used_tailwater
    sold = table(traces.delivery)[day]
    sold.demand, sold.delivered = delivery.demand, delivery.expected


@step
def _keep_day(pools: Records, waterways: Records, delivery: Record, traces: Traces, day: int) -> None:
    if len(traces.station_days):
        note_day(pools, waterways, delivery, table(traces.station_days), day)
    if len(traces.delivery):
        _trace(one_lane(pools, 0), one_lane(waterways, 0), one_lane(delivery, 0), traces, day)


@step
def _close_month(pools: Records, waterways: Records, rivers: Floats, start: int, stop: int) -> None:
    """The river below the scheme is summed by the month, from the pools and waterways that end in it."""
    last = len(pools) - 1
    for way in waterways:
        if way.ends_in == last:
            pools[last].month_river += way.month_flow
        way.total_flow += way.month_flow
        way.month_flow = 0.0
    for index in range(last):
        if pools[index].spills_to == last:
            pools[last].month_river += pools[index].month_river
    for index in range(len(pools)):
        river_sum = 0.0
        if index < last:
            for day in range(start, stop):
                river_sum += rivers[day, index]
        close_month(pools[index], pools[pools[index].spills_to], river_sum, stop - start)


@step
def _close_year(pools: Records, waterways: Records, year: Record, year_share: float) -> None:
    for pool in pools:
        close_year(pool, year_share)
    year.power_so_far = 0.0
    for way in waterways:
        year.power_so_far += way.total_power


@step
def _begin_day(
    pools: Records, waterways: Records, delivery: Record, stages: Records, lookups: Lookups, calendar_day: int
) -> None:
    """Levels, heads and firm flows. Going upstream, each station finds its tailwater already read."""
    cells = table(lookups.cells)
    for index in range(len(pools) - 2, -1, -1):
        pool = pools[index]
        if pool.stores:
            read_level(pool, table(lookups.level_rows))
        for place in range(pool.first_waterway, pool.last_waterway):
            way = waterways[place]
            if not way.generates:
                continue
            if way.last_stage > way.first_stage:
                stand_down(way, stages, calendar_day)
            read_head(way, pool, pools[way.ends_in])
            if way.last_head_line > way.first_head_line:
                read_head_table(way, table(lookups.lines))
            read_capacity(way)
            if way.has_generator_limit:
                keep_within_generators(way, cells)
            if way.follows_demand:
                find_firm_flow(way, delivery, cells)


@step
def _route_water(
    pools: Records, waterways: Records, delivery: Record, cells: Records, rivers: Floats, day: int
) -> None:
    """A trial of the day, from upstream to downstream. It changes no storage and no total."""
    for index in range(len(pools) - 1):
        pool = pools[index]
        take_in(pool, rivers[day, index], delivery)
        if pool.has_duties:
            withdraw(pool, delivery)
        for place in range(pool.first_waterway, pool.last_waterway):
            way = waterways[place]
            if way.generates:
                generate(way, pool, pools[way.ends_in], cells)
            else:
                divert(way, pool, pools[way.ends_in])
        let_out(pool, pools[pool.spills_to])
        if pool.has_duties:
            pass_release(pool, pools[pool.spills_to], waterways)


@loop
def run_days(
    blocks: Blocks,
    block: int,
    lookups: Lookups,
    calendar: Calendar,
    periods: tuple[int, int],
    traces: Traces,
    several: Several,
) -> None:
    """Simulate one block, from one month of the record up to another."""
    pools, waterways = table(blocks.pools[block]), table(blocks.waterways[block])
    delivery, stages = table(blocks.delivery)[block], table(blocks.stages[block])
    cells, others = table(lookups.cells), table(blocks.other_demands[block])
    if several is None:
        # With these lengths known, the compiler does away with the loops over them.
        pools, waterways = leading(pools, 2), leading(waterways, 1)
    for period in range(periods[0], periods[1]):
        start, stop = calendar.month_starts[period], calendar.month_starts[period + 1]
        _begin_month(pools, waterways, delivery, calendar.months[period], stop - start)
        for day in range(start, stop):
            # Where the tailwater follows the river, the day is planned again at the level that it gave.
            for _ in range(delivery.tailwater_rounds):
                _begin_day(pools, waterways, delivery, stages, lookups, calendar.calendar_days[day])
                for trial in range(MOST_TRIALS):
                    _route_water(pools, waterways, delivery, cells, calendar.rivers, day)
                    if several is None or not delivery.shares_demand:
                        break
                    add_power(delivery, pools, waterways, trial > 0)
                    if trial == 0:
                        begin_call(delivery, pools, waterways)
                    if not adjust_call(delivery, trial >= MOST_TRIALS - 2):
                        break
                if several is not None and delivery.shares_demand:
                    curtail_surplus(delivery, pools, waterways, cells)
                if delivery.tailwater_rounds > 1:
                    follow_river(pools, waterways, table(lookups.lines))
            _close_day(pools, waterways, delivery, cells, table(lookups.outage_rows), several)
            if len(others):
                score_other_demands(others, delivery, pools, waterways)
            _keep_day(pools, waterways, delivery, traces, day)
        _close_month(pools, waterways, calendar.rivers, start, stop)
        if period % MONTHS == MONTHS - 1 or period == len(calendar.months) - 1:
            year = table(blocks.years[block])[period // MONTHS]
            _close_year(pools, waterways, year, (period % MONTHS + 1) / MONTHS)
