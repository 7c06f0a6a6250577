"""The least flow that meets a station's own demand at today's head.

Yesterday's flow and the cell of the station's curve in which it lay nearly always give it in one step.
Flows and powers here are as at rated head.
"""

from hydro_models.plant.kernel.lanes import (
    Marks,
    Values,
    absolute,
    marked,
    maximum,
    minimum,
    step,
    subroutine,
    unmarked,
    where,
)
from hydro_models.plant.kernel.records import Record, Records
from hydro_models.plant.kernel.stations import cell_index, net_head_m, power_mw
from hydro_models.plant.kernel.tables import one_lane, rows_at

#: After a step this small, relative to the flow, the error left is about its cube.
_SETTLED = 1e-3
_MOST_STEPS = 12


@step
def power_growth(way: Record, efficiency: Values, slope: Values, flow: Values) -> Values:
    """Power is in proportion to efficiency x flow x head. This is the derivative of that by flow."""
    head = net_head_m(way.gross_head, way.loss, flow)
    return head * (efficiency + slope * flow) - 2 * way.loss * flow * flow * efficiency


@step
def better_flow(way: Record, line: tuple[Values, Values], demand: Values, flow: Values) -> Values:
    """Newton's step with Chebyshev's correction for curvature. `line` is a cell's efficiency and slope."""
    slope, loss_growth = line[1], 2 * way.loss * flow
    efficiency = line[0] + slope * flow
    head = net_head_m(way.gross_head, way.loss, flow)
    per_growth = 1 / power_growth(way, efficiency, slope, flow)
    # Half the second derivative.
    bend = slope * head - loss_growth * (efficiency + slope * flow + 0.5 * efficiency)
    missing_mw = demand - power_mw(flow, head, efficiency)
    change = missing_mw * (1 / power_mw(1.0, 1.0, 1.0)) * per_growth
    # Far from the answer the correction could cancel the step, and pass for having settled.
    return flow + change * maximum(1 - bend * per_growth * change, 0.5)


@step
def has_settled(before: Values, flow: Values) -> Marks:
    """Whether the step between these flows was small enough to be the last."""
    return absolute(flow - before) < _SETTLED * flow


@step
def _step_at_hand(way: Record, demand: Values, flow: Values, least: Values, most: Values) -> Values:
    better = better_flow(way, (way.firm_efficiency, way.firm_efficiency_slope), demand, flow)
    # Written so that a step that is not a number gives the least flow.
    return minimum(maximum(least, better), most)


@step
def _settled_at_hand(way: Record, before: Values, flow: Values) -> Marks:
    return (way.firm_low <= flow) & (flow <= way.firm_high) & has_settled(before, flow)


@step
def _take_cell(way: Record, cells: Records, index: float) -> None:
    cell, width = rows_at(cells, index), 1 / way.cells_per_flow
    low = (index - way.first_cell) / way.cells_per_flow
    way.firm_low, way.firm_high = low, minimum(low + width, cell.most_flow)
    way.firm_efficiency, way.firm_efficiency_slope = cell.efficiency, cell.efficiency_slope


@step
def cell_suffices(way: Record, cells: Records, index: Values, demand: Values) -> Marks:
    """Whether demand is met at the upper edge of a cell."""
    cell = rows_at(cells, index)
    flow = minimum((index - way.first_cell + 1) / way.cells_per_flow, cell.most_flow)
    head = net_head_m(way.gross_head, way.loss, flow)
    return power_mw(flow, head, cell.efficiency + cell.efficiency_slope * flow) >= demand


@subroutine
def flow_for(way: Record, cells: Records, demand: float, guess: float) -> Values:
    """For one lane, try the cell of the guess. Failing that, walk to the first cell that suffices."""
    least, most = way.least_flow, way.most_flow
    guess = maximum(guess, least)
    index = cell_index(way, guess)
    _take_cell(way, cells, index)
    flow = _step_at_hand(way, demand, guess, least, most)
    if _settled_at_hand(way, guess, flow):
        return flow
    while index < cell_index(way, most) and not cell_suffices(way, cells, index, demand):
        index += 1
    while index > cell_index(way, least) and cell_suffices(way, cells, index - 1, demand):
        index -= 1
    _take_cell(way, cells, index)
    low = way.firm_low
    flow = high = maximum(way.firm_high, low)
    for _ in range(_MOST_STEPS):
        guess, flow = flow, _step_at_hand(way, demand, flow, low, high)
        if has_settled(guess, flow):
            break
    return flow


@step
def find_firm_flow(way: Record, delivery: Record, cells: Records) -> None:
    """Zero without demand, and the design flow if even that falls short.

    No water is drawn for a demand whose peak the units could not carry.
    """
    before, most = way.firm_flow, way.most_flow
    demand = minimum(way.demand, delivery.load_factor * way.capacity)
    way.firm_power = demand * way.per_power_scale
    flow = _step_at_hand(way, way.firm_power, before, way.least_flow, most)
    idle, flat_out = way.demand <= 0, demand >= way.capacity
    way.firm_flow = where(idle, 0.0, where(flat_out, most, flow))
    for lane in marked(unmarked(idle | flat_out | _settled_at_hand(way, before, flow))):
        one = one_lane(way, lane)
        one.firm_flow = flow_for(one, cells, one.firm_power, one.firm_flow)
