from dataclasses import replace

import numpy as np
import pytest

from hydro_models.system import Area, Line, PowerSystem, Reservoir, water_values
from hydro_models.system.simulation import operate
from tests.hydro_models.system.cases import (
    MARKET,
    MW_PER_GWH,
    inflows_gl,
    one_area,
    random_inflows,
    random_system,
    station,
    unit,
)


def enumerated_values(inflows, *, storage, turbine, load, thermal, thermal_cost, shortage_cost):
    """Value iteration that tries every whole release at every whole storage."""
    later, slopes = [0.0] * (storage + 1), {}
    for _ in range(300):
        for step in reversed(range(5)):
            now = []
            for stored in range(storage + 1):
                outcomes = []
                for year in inflows:
                    water, options = stored + year[step], []
                    for release in range(min(water, turbine, load) + 1):
                        burnt = min(load - release, thermal)
                        cost = burnt * thermal_cost + (load - release - burnt) * shortage_cost
                        options.append(later[min(water - release, storage)] - cost)
                    outcomes.append(max(options))
                now.append(sum(outcomes) / len(outcomes))
            later, slopes[step] = now, np.diff(now)
    return np.array([slopes[step] for step in range(5)])


@pytest.mark.parametrize("turbine", [3, 6])
def test_values_match_enumeration(turbine):
    years = [[0, 1, 9, 4, 1], [1, 0, 5, 2, 0], [2, 2, 12, 3, 3]]
    system = one_area(
        reservoirs=(Reservoir(name="lake", inflow={"r": 1}, to="plant", storage_gl=8, minimum_share=0),),
        stations=(station("plant", turbine),),
        units=(unit("gas", 2, 0.1),),
    )
    values = water_values(system, inflows_gl(r=years), 20, cells=8)
    expected = enumerated_values(
        years, storage=8, turbine=turbine, load=4, thermal=2, thermal_cost=0.1, shortage_cost=1
    )
    assert np.ptp(expected) > 0.1
    assert values.per_kwh[:, 0] == pytest.approx(expected, abs=1e-6)
    assert values.warnings == ()


@pytest.mark.parametrize("seed", range(8))
def test_values_fall_as_storage_rises(seed):
    system, load = random_system(seed)
    values = water_values(system.at_fixed_head(), random_inflows(seed, years=16), load)
    assert values.per_kwh.shape[1] == 2
    assert np.diff(values.per_kwh).max() <= 1e-9
    assert np.diff(values.per_m3).max() <= 1e-9
    assert 0 <= values.per_kwh.min() <= values.per_kwh.max() <= 0.5 + 1e-6


def test_water_is_dearer_after_dry_months():
    system, load = random_system(1)
    dry, wet = water_values(system, random_inflows(1, years=16), load).per_kwh.mean(axis=(0, 2))
    assert dry > wet


def two_lakes(flood_turbine):
    return one_area(
        reservoirs=(
            Reservoir(name="flood", inflow={"flood": 1}, to="F", storage_gl=40, minimum_share=0),
            Reservoir(name="steady", inflow={"steady": 1}, to="S", storage_gl=40, minimum_share=0),
        ),
        stations=(station("F", flood_turbine), station("S", 20)),
    )


def test_the_reservoir_that_will_flood_is_drawn_first():
    # 50 GL a year reach each. The flood fits only if its lake is emptied, at 10 GL a step, all year.
    inflows = inflows_gl(flood=[[0, 0, 0, 0, 50]] * 8, steady=[[10] * 5] * 8)
    operation = operate(two_lakes(10), inflows, 99)
    assert operation.shortage_gwh.sum() == pytest.approx(0, abs=1e-9)
    assert operation.yearly(operation.spill_gl).sum() == pytest.approx(1, abs=0.3)


def test_a_reservoir_is_not_emptied_while_its_turbines_are_needed():
    # A load of 24 a step needs 4 from F at every step, since S gives only 20.
    inflows = inflows_gl(flood=[[0, 0, 0, 0, 30]] * 4, steady=[[25] * 5] * 4)
    operation = operate(two_lakes(30), inflows, 120)
    assert operation.shortage_gwh.sum() == pytest.approx(0, abs=1e-9)


def test_reserves_defend_the_minimum_but_no_load_is_shed_for_it():
    lake = Reservoir(name="lake", inflow={"r": 1}, to="plant", storage_gl=40, minimum_share=0.5)
    system = one_area(reservoirs=(lake,), stations=(station("plant"),), units=(unit("gas", 2, 0.1),))
    inflows = inflows_gl(r=[[0, 0, 0, 0, 100]] * 2)
    # Four dry steps of 6 GWh: 20 from above the minimum and 4 from gas. Of 9: 8 from gas, 28 from the lake.
    defended, breached = operate(system, inflows, 30), operate(system, inflows, 45)
    assert defended.feasible
    assert not breached.feasible
    assert breached.low_points[0].storage_gl == pytest.approx(12)
    assert breached.shortage_gwh.sum() == 0
    free = operate(system.with_parts(replace(lake, minimum_share=0)), inflows, 30)
    assert free.production_gwh("gas") == 0


def test_an_area_behind_a_weak_line_starts_its_reserves_in_time():
    system = PowerSystem(
        areas=(Area(name="A"), Area(name="B")),
        market=MARKET,
        reservoirs=(
            Reservoir(name="vast", inflow={"steady": 1}, to="big", storage_gl=500),
            Reservoir(name="small", inflow={"flood": 1}, to="local", storage_gl=20, minimum_share=0.3),
        ),
        stations=(station("big"), station("local", area="B")),
        units=(unit("gas", 2, 0.1, area="B"),),
        lines=(Line(name="weak", start="A", end="B", capacity_mw=MW_PER_GWH),),
    )
    # B takes 6 GWh in each of four dry steps: 4 by line, up to 14 from its lake, and the rest from gas.
    operation = operate(system, inflows_gl(steady=[[30] * 5], flood=[[0, 0, 0, 0, 60]]), 60)
    assert operation.feasible
    assert 6 - 1e-9 <= operation.production_gwh("gas") < 7
