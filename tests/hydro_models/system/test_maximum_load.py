from dataclasses import replace

import pytest

from hydro_models.errors import ModelError
from hydro_models.system import (
    Area,
    Line,
    PowerSystem,
    Reservoir,
    energy_capacity,
    maximum_load,
    operate,
    plateau,
)
from tests.hydro_models.system.cases import MARKET, MW_PER_GWH, inflows_gl, one_area, station, unit

CLOSE = 1e-3


def lake_system(storage_gl, *, units=(), **keys):
    lake = Reservoir(name="lake", inflow={"r": 1}, to="plant", storage_gl=storage_gl, **keys)
    return one_area(reservoirs=(lake,), stations=(station("plant"),), units=units)


@pytest.mark.parametrize(("minimum_share", "load", "held"), [(0, 50, False), (0.25, 37.5, True)])
def test_storage_above_the_minimum_carries_four_dry_steps(minimum_share, load, held):
    best = maximum_load(lake_system(40, minimum_share=minimum_share), inflows_gl(r=[[0, 0, 0, 0, 200]]))
    assert best.load_gwh == pytest.approx(load, rel=CLOSE)
    assert best.held_by_minimum == held
    assert best.operation.net_income == pytest.approx(0.03 * load, rel=CLOSE)


@pytest.mark.parametrize(("cost", "load"), [(0.1, 65), (0.2, 50)])
def test_thermal_backing_is_sold_only_if_it_pays(cost, load):
    # One more GWh a step earns 5 x 0.03, and burns fuel in the one dry step.
    system = one_area(stations=(station("plant", inflow={"r": 1}),), units=(unit("gas", 3, cost),))
    best = maximum_load(system, inflows_gl(r=[[10, 20, 20, 20, 20]]))
    assert best.load_gwh == pytest.approx(load, rel=5e-3)


@pytest.mark.parametrize("years", [1, 3])
def test_a_vast_reservoir_gives_no_free_energy(years):
    # It starts with 40 years of inflow, but the river brings only 50 GWh a year.
    system = lake_system(2000, minimum_share=0)
    best = maximum_load(system, inflows_gl(r=[[0, 0, 0, 0, 50]] * 4), years=years)
    assert best.load_gwh == pytest.approx(50, rel=0.01)


def test_no_feasible_load_names_reservoir_scenario_and_date():
    # The minimum flow takes 5 GL a step. The flood of 2002 fails, so the lake falls until that of 2003.
    system = lake_system(50, minimum_share=0.5, minimum_flow_m3s=5 / (73 * 0.0864))
    inflows = inflows_gl(r=[[0, 0, 0, 0, 99], [0, 0, 0, 0, 0], [0, 0, 0, 0, 99]])
    with pytest.raises(
        ModelError, match=r"No load is feasible.*'lake'.*25 GL, on 2003-10-20.*starts in 2002"
    ):
        maximum_load(system, inflows)


def test_a_system_with_no_water_carries_no_load():
    assert maximum_load(lake_system(0), inflows_gl(r=[[0, 9, 9, 9, 9]])).load_gwh == 0


OPPOSITE = inflows_gl(winter=[[10, 10, 6, 2, 2]], summer=[[2, 2, 6, 10, 10]])


def two_rivers(line_gwh_per_step):
    return PowerSystem(
        areas=(Area(name="A"), Area(name="B")),
        market=MARKET,
        stations=(station("old", inflow={"winter": 1}), station("new", area="B", inflow={"summer": 1})),
        lines=(Line(name="link", start="A", end="B", capacity_mw=line_gwh_per_step * MW_PER_GWH),),
    )


def test_two_rivers_with_opposite_seasons_gain_from_being_joined():
    # Alone, each is firm for 2 GWh a step. Together they give 12 at every step.
    capacity = energy_capacity(two_rivers(100), OPPOSITE, ["new"])
    assert capacity.without.max_load_gwh == pytest.approx(10, rel=CLOSE)
    assert capacity.with_project.alone_gwh == pytest.approx(10, rel=CLOSE)
    assert capacity.with_project.production_gwh == pytest.approx(30, rel=CLOSE)
    assert capacity.gwh == pytest.approx(50, rel=CLOSE)


@pytest.mark.parametrize(("line", "gwh"), [(1, 10), (3, 30), (4, 40), (9, 40)])
def test_a_line_adds_what_it_carries_until_the_rivers_are_even(line, gwh):
    # Each area can count on its own 2 GWh a step and the line's, up to the 6 that is half of all.
    capacity = energy_capacity(two_rivers(line), OPPOSITE, ["link"], years=1)
    assert capacity.gwh == pytest.approx(gwh, rel=2 * CLOSE)
    assert capacity.with_project.alone_gwh is None


@pytest.mark.parametrize(("storage", "gwh"), [(4, 10), (6, 15), (30, 20)])
def test_a_reservoir_adds_until_the_river_is_fully_regulated(storage, gwh):
    # A draft d needs 2 (d - 2) GL for the two dry steps, and cannot pass the mean of 6.
    system = lake_system(storage, minimum_share=0)
    capacity = energy_capacity(system, inflows_gl(r=[[10, 10, 6, 2, 2]] * 3), ["lake"])
    assert capacity.gwh == pytest.approx(gwh, rel=0.01)


def test_results_do_not_depend_on_the_scale_of_the_system():
    inflows = inflows_gl(r=[[1, 2, 30, 9, 1], [0, 1, 20, 4, 2], [3, 3, 35, 12, 4]])
    small = replace(inflows, flow_m3s=inflows.flow_m3s / 1000)
    big = operate(lake_system(30, units=(unit("gas", 2, 0.1),)), inflows, 42)
    little = operate(lake_system(0.03, units=(unit("gas", 0.002, 0.1),)), small, 0.042)
    assert little.net_income == pytest.approx(big.net_income / 1000, rel=1e-6)


def test_plateau():
    assert plateau([10, 40, 20, 30], [50, 101, 90, 100]) == 30
    assert plateau([10, 20, 30], [50, 90, 100]) is None
