"""A day in a waterway, for every lane.

A station's curve is a row of cells, each one step of a unit's flow wide. Within a cell the number of
running units is fixed, and efficiency is linear in flow.
"""

import numpy as np

from hydro_models.compiled import kernel
from hydro_models.plant import hydraulics
from hydro_models.plant.fields import Floats
from hydro_models.plant.kernel.pools import step
from hydro_models.plant.kernel.records import STEPS_PER_UNIT, Record, Records

power_mw = step(hydraulics.power_mw)
net_head_m = step(hydraulics.net_head_m)

#: A flow that rounding has left just under the edge of a cell belongs to that cell.
_EDGE = 1e-9
#: After a Newton step this small, the error left is about its square.
_SETTLED = 3e-5
_NEWTON_STEPS = 4


@kernel()
def tabulate(
    cells: Records, way: Record, lanes: int, units: Floats, efficiency: Floats, roughness: Floats
) -> None:
    """Fill each lane's cells with the number of units that makes the most power at rated head.

    `efficiency` and `roughness` are one unit's curves, lanes by steps. Running units share the flow equally.
    """
    for lane in range(lanes):
        width = 1 / way.cells_per_flow[lane]
        least_step = way.least_flow[lane] / width - _EDGE
        for index in range(int(units[lane]) * STEPS_PER_UNIT + 1):
            cell, best = cells[way.first_cell[lane] + index], 0.0
            for running in range(max(index // STEPS_PER_UNIT, 1), int(units[lane]) + 1):
                low = min(index // running, STEPS_PER_UNIT)
                if low < least_step:
                    break
                high, unit_step = min(low + 1, STEPS_PER_UNIT), running * width
                slope = (efficiency[lane, high] - efficiency[lane, low]) / unit_step
                intercept = efficiency[lane, low] - slope * low * unit_step
                flow = min((index + 0.5) * width, STEPS_PER_UNIT * unit_step)
                # A waterway too narrow to leave any head must still pass its water.
                head = max(net_head_m(way.gross_head[lane], way.loss[lane], flow), _EDGE)
                power = power_mw(flow, head, intercept + slope * flow)
                if power > best * (1 + _EDGE):
                    best, cell.units, cell.most_flow = power, running, STEPS_PER_UNIT * unit_step
                    cell.efficiency, cell.efficiency_slope = intercept, slope
                    cell.roughness_slope = (roughness[lane, high] - roughness[lane, low]) / unit_step
                    cell.roughness = roughness[lane, low] - cell.roughness_slope * low * unit_step


@step
def cell_index(way: Record, lane: int, flow: float) -> int:
    """Where among the cells a lane's flow falls."""
    index: int = way.first_cell[lane] + int(flow * way.cells_per_flow[lane] + _EDGE)
    return index


@step
def read_head(way: Record, source: Record, end: Record, lanes: int) -> None:
    """The gross head at the start of the day, and the power of all units at that head."""
    for lane in range(lanes):
        gross = min(source.level[lane], way.ceiling[lane]) - max(end.level[lane], way.tailwater[lane])
        net = max(net_head_m(gross, way.loss[lane], way.most_flow[lane]), 0.0)
        way.gross_head[lane] = gross
        way.capacity[lane] = power_mw(way.most_flow[lane], net, way.full_efficiency[lane])


@step
def _newton_flow(way: Record, lane: int, flow: float, least: float, most: float) -> float:
    """One Newton step toward the flow that meets demand, on the efficiency line of the cell at hand."""
    slope, loss = way.firm_efficiency_slope[lane], way.loss[lane]
    efficiency = way.firm_efficiency[lane] + slope * flow
    head = net_head_m(way.gross_head[lane], loss, flow)
    growth = power_mw(1.0, 1.0, 1.0) * (
        head * (efficiency + slope * flow) - 2 * loss * flow * flow * efficiency
    )
    better: float = flow + (way.demand[lane] - power_mw(flow, head, efficiency)) / growth
    # Written so that a step that is not a number gives the least flow.
    return min(better if better > least else least, most)


@step
def _cell_suffices(way: Record, lane: int, cells: Records, index: int) -> bool:
    """Whether demand is met at the upper edge of a cell."""
    cell = cells[index]
    flow = min((index - way.first_cell[lane] + 1) / way.cells_per_flow[lane], cell.most_flow)
    head = net_head_m(way.gross_head[lane], way.loss[lane], flow)
    met: bool = power_mw(flow, head, cell.efficiency + cell.efficiency_slope * flow) >= way.demand[lane]
    return met


@step
def _solve_alone(way: Record, lane: int, cells: Records) -> None:
    """Walk to the first cell that meets demand, and solve within it. Where units start, power jumps."""
    first, last = cell_index(way, lane, way.least_flow[lane]), cell_index(way, lane, way.most_flow[lane])
    index = cell_index(way, lane, way.firm_flow[lane])
    while index < last and not _cell_suffices(way, lane, cells, index):
        index += 1
    while index > first and _cell_suffices(way, lane, cells, index - 1):
        index -= 1
    cell, width = cells[index], 1 / way.cells_per_flow[lane]
    low = way.least_flow[lane] if index == first else (index - way.first_cell[lane]) * width
    high = max(min(low + width, cell.most_flow), low)
    way.firm_efficiency[lane], way.firm_efficiency_slope[lane] = cell.efficiency, cell.efficiency_slope
    flow = high
    for _ in range(_NEWTON_STEPS):
        before, flow = flow, _newton_flow(way, lane, flow, low, high)
        if abs(flow - before) <= _SETTLED * flow:
            break
    way.firm_flow[lane] = flow


@step
def find_firm_flow(way: Record, cells: Records, lanes: int) -> None:
    """The least flow that meets the station's own demand.

    A Newton step from yesterday's answer nearly always finds the right cell, and a second one the flow.
    """
    for lane in range(lanes):
        guess = _newton_flow(way, lane, way.firm_flow[lane], way.least_flow[lane], way.most_flow[lane])
        way.firm_flow[lane], way.cell[lane] = guess, cell_index(way, lane, guess)
    for lane in range(lanes):
        cell = cells[np.uint64(way.cell[lane])]
        way.firm_efficiency[lane], way.firm_efficiency_slope[lane] = cell.efficiency, cell.efficiency_slope
        way.firm_most[lane] = cell.most_flow
    strays = 0
    for lane in range(lanes):
        guess = way.firm_flow[lane]
        flow = _newton_flow(way, lane, guess, way.least_flow[lane], way.most_flow[lane])
        in_cell = (cell_index(way, lane, flow) == way.cell[lane]) & (flow <= way.firm_most[lane])
        idle, flat_out = way.demand[lane] <= 0, way.demand[lane] >= way.capacity[lane]
        stray = not (idle | flat_out | (in_cell & (abs(flow - guess) <= _SETTLED * flow)))
        way.firm_flow[lane] = 0.0 if idle else way.most_flow[lane] if flat_out else flow
        way.firm_unsettled[lane] = stray
        strays += stray
    if strays:
        for lane in range(lanes):
            if way.firm_unsettled[lane]:
                _solve_alone(way, lane, cells)


@step
def _carry(source: Record, end: Record, lane: int, flow: float) -> None:
    source.available[lane] -= flow
    source.wanted[lane] = max(source.wanted[lane] - flow, 0.0)
    end.arriving[lane] += flow


@step
def generate(way: Record, source: Record, end: Record, cells: Records, lanes: int) -> None:
    """Run the units on the firm flow or on the water that should leave, whichever is more."""
    for lane in range(lanes):
        asked = max(way.firm_flow[lane], source.wanted[lane])
        flow = min(asked, min(source.available[lane], way.most_flow[lane]))
        way.flow[lane], way.cell[lane] = flow, cell_index(way, lane, flow)
    for lane in range(lanes):
        # An unsigned index spares the test for counting from the end.
        cell = cells[np.uint64(way.cell[lane])]
        flow = min(way.flow[lane], cell.most_flow)
        efficiency = cell.efficiency + cell.efficiency_slope * flow
        roughness = cell.roughness + cell.roughness_slope * flow
        way.flow[lane], way.efficiency[lane], way.roughness[lane] = flow, efficiency, roughness
    for lane in range(lanes):
        flow = way.flow[lane]
        head = max(net_head_m(way.gross_head[lane], way.loss[lane], flow), 0.0)
        way.power[lane] = power_mw(flow, head, way.efficiency[lane])
        _carry(source, end, lane, flow)


@step
def divert(way: Record, source: Record, end: Record, lanes: int) -> None:
    """Carry as much of the water that should leave as the diversion can."""
    for lane in range(lanes):
        flow = min(source.wanted[lane], min(source.available[lane], way.most_flow[lane]))
        way.flow[lane] = flow
        _carry(source, end, lane, flow)


@step
def close_waterway(way: Record, lanes: int) -> None:
    """Keep the day: add it to the waterway's totals."""
    for lane in range(lanes):
        way.total_flow[lane] += way.flow[lane]
        way.total_power[lane] += way.power[lane]
        way.total_rough[lane] += way.power[lane] * way.roughness[lane]
