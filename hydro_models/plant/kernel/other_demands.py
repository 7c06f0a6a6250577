"""The days on which a greater or a smaller demand would probably have fallen short, for every lane.

Each such demand follows the run at a small part of its cost. It sees all reservoirs as one store of energy,
in MW-days, and keeps only how much more that would hold. The nearer it is to the run's demand, the better.
"""

from hydro_models.plant.kernel.delivery import has_failed
from hydro_models.plant.kernel.firm_flow import power_growth
from hydro_models.plant.kernel.lanes import Values, maximum, minimum, step, where
from hydro_models.plant.kernel.records import Record, Records
from hydro_models.plant.kernel.stations import power_mw

#: Output above this multiple of the demand was not made for it.
_UNASKED = 1.001
#: Where more water gives less than this share of its usual power, the units are as good as full.
_LEAST_YIELD = 0.25


@step
def _marginal_mw(way: Record) -> Values:
    """A station's flow times the rate at which its power grows with it."""
    flow = way.rated_flow
    efficiency = way.efficiency + way.efficiency_slope * flow
    growth = power_growth(way, efficiency, way.efficiency_slope, flow)
    return power_mw(flow, growth, way.power_scale)


@step
def score_other_demands(others: Records, delivery: Record, pools: Records, waterways: Records) -> None:
    """Follow a day that has been scored."""
    # `most` is the demand that the units could carry. `lift` is what a stored MW-day adds by its head.
    made = most = lift = drawn = marginal = stored = room = 0.0
    for way in waterways:
        if not way.generates:
            continue
        source = pools[way.starts_in]
        made += way.power
        if source.stores or source.is_fed:
            most += way.capacity
            drawn, marginal = drawn + way.flow * way.mw_per_m3s, marginal + _marginal_mw(way)
        else:
            most += minimum(way.power, way.carried) if delivery.has_peak else way.power
        if source.stores:
            lift += way.capacity * source.row_level_slope * source.share_of_store / way.gross_head
    for index in range(len(pools) - 1):
        pool = pools[index]
        if pool.stores:
            made += pool.spilled * pool.mw_per_m3s
            stored += pool.available * pool.stored_mw_per_m3s
            room += (pool.guide - pool.available) * pool.stored_mw_per_m3s
    room, empty, failed = maximum(room, 0.0), -stored, has_failed(delivery)
    # From here on, power is counted by what one more MW takes from the store.
    cost = where(marginal > _LEAST_YIELD * drawn, drawn / marginal, 1.0)
    made, most, lift, demand = cost * made, cost * most, cost * lift, cost * delivery.demand
    # What the run could not use on a day of shortage is of no use to another demand either.
    needed, deepest = where(failed, made - cost * delivery.served, empty), where(failed, 0.0, empty)
    # Nor could another keep what the run had to make below its guide, as at a unit's least flow.
    forced = where((room > 0) & (made > demand * _UNASKED), made, 0.0)
    for other in others:
        before, asked = other.more_stored, other.factor * demand
        gain = lift * before
        carried = most + gain
        after = before + made + gain - maximum(minimum(asked, carried), forced)
        other.failed_days += (after < needed) | (carried < asked)
        least = maximum(minimum(before, deepest), empty)
        other.more_stored = minimum(maximum(after, least), room)
