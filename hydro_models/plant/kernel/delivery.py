"""Keeping score of a day's delivery, for every lane."""

import numpy as np

from hydro_models.plant.kernel.lanes import (
    Marks,
    Values,
    any_marked,
    marked,
    maximum,
    minimum,
    step,
    where,
)
from hydro_models.plant.kernel.records import Record, Records, Several
from hydro_models.plant.kernel.tables import one_lane

#: A day fails if it falls short of demand by more than this share.
FAILURE_TOLERANCE = 1e-6


@step
def _serve(delivery: Record, waterways: Records) -> None:
    """The demand that the water has met, and the capacity that stood behind it."""
    served = capacity = 0.0
    for way in waterways:
        way.delivered = minimum(way.power, way.demand)
        served, capacity = served + way.delivered, capacity + way.capacity
    delivery.served = minimum(delivery.power, delivery.demand) if delivery.shares_demand else served
    delivery.capacity = capacity


@step
def _carry_peak(delivery: Record, pools: Records, waterways: Records) -> None:
    """Serve no more than the load factor times the power that can be kept up through the peak.

    The demand is taken as one block a day at its peak, which needs both units and pondage.
    """
    factor, carried = delivery.load_factor, 0.0
    for way in waterways:
        water = way.flow + pools[way.starts_in].available
        rate = where(way.flow > 0, way.power / way.flow, way.mw_per_m3s)
        way.capacity *= factor
        most = minimum(way.capacity, rate * minimum(water, factor * water + way.pondage))
        # A lane without a peak must come out as it would with no such neighbour.
        most = where(factor < 1, most, np.inf)
        way.delivered, way.carried = minimum(way.delivered, most), most
        carried += most if delivery.shares_demand else way.delivered
    delivery.served = minimum(delivery.served, carried)
    delivery.capacity *= factor


@step
def _read_outage_rows(units: Record, rows: Records) -> None:
    """The row for the share of its capacity that a station, or the whole scheme, must have up."""
    served, capacity = units.served, units.capacity
    for lane in marked((served < units.row_low * capacity) | (served > units.row_high * capacity)):
        one = one_lane(units, lane)
        index = int(one.row)
        while one.served > rows[index].high * one.capacity:
            index += 1
        while one.served < rows[index].low * one.capacity:
            index -= 1
        row = rows[index]
        one.row, one.row_low, one.row_high = index, row.low, row.high
        one.row_chance, one.row_delivered = row.chance, row.delivered


@step
def _expected_mw(units: Record) -> Values:
    return units.served * units.row_chance + units.capacity * units.row_delivered


@step
def _weigh_stations(delivery: Record, pools: Records, waterways: Records, rows: Records) -> None:
    """Outages station by station, since only spare capacity that has water can stand in for a failed unit.

    This is exact for demands of the stations' own. Under a shared one it misses only that two stations
    cannot both lean on the same spare, which the table of the whole scheme allows for.
    """
    delivery.chance, delivery.expected = 1.0, delivery.served
    delivery.spare = -delivery.served
    for way in waterways:
        if way.generates and delivery.shares_demand:
            source = pools[way.starts_in]
            water = way.flow + source.available + source.spilled
            more_mw = (water - way.flow) * way.mw_per_m3s
            rated = water * way.per_flow_scale
            could = where(rated >= way.most_flow, way.capacity, way.power + more_mw)
            way.served = where(rated >= way.least_flow, minimum(could, way.capacity), 0.0)
            delivery.spare += way.served
    for way in waterways:
        if not way.generates:
            continue
        uncovered = maximum(way.served - maximum(delivery.spare, 0.0), 0.0)
        way.served = uncovered if delivery.shares_demand else way.delivered
        _read_outage_rows(way, rows)
        delivery.chance *= way.row_chance
        delivery.expected -= way.served - _expected_mw(way)


@step
def _count_spells(delivery: Record, failed: Marks) -> None:
    """`worst` is the greatest relative shortfall of the spell under way, and zero between spells."""
    before, shortage = delivery.worst, where(failed, delivery.demand - delivery.served, 0.0)
    delivery.worst = where(failed, maximum(before, shortage * delivery.per_demand), 0.0)
    delivery.total_worst += maximum(delivery.worst - before, 0.0)
    delivery.spells += failed & (before == 0)
    delivery.worst_shortage = maximum(delivery.worst_shortage, shortage)


@step
def has_failed(delivery: Record) -> Marks:
    """Whether the water has fallen short of today's demand."""
    return delivery.served < delivery.demand * (1 - FAILURE_TOLERANCE)


@step
def score_day(
    delivery: Record, pools: Records, waterways: Records, outages: Records, several: Several
) -> None:
    """Count days and spells of water shortage, and the delivery to be expected when units can be down."""
    _serve(delivery, waterways)
    if delivery.has_peak:
        _carry_peak(delivery, pools, waterways)
    failed = has_failed(delivery)
    delivery.failed_days += failed
    if not (delivery.keeps_totals or delivery.has_outages):
        return
    _read_outage_rows(delivery, outages)
    chance, expected = delivery.row_chance, _expected_mw(delivery)
    if several is not None and delivery.stations > 1:
        _weigh_stations(delivery, pools, waterways, outages)
        chance, expected = minimum(chance, delivery.chance), minimum(expected, delivery.expected)
    delivery.days_met += where(failed, 0.0, chance)
    delivery.expected = expected
    delivery.total_delivered += expected
    if any_marked(failed | (delivery.worst > 0)):
        _count_spells(delivery, failed)
