from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hydro_models.errors import ModelError
from hydro_models.plant.levels import LevelTable
from hydro_models.system import Area, Inflows, Line, Market, Reservoir, Station, simulate, water_values
from hydro_models.system.simulation import operate
from tests.hydro_models.system.cases import inflows_gl, one_area, station, unit

LEVELS = LevelTable(level_m=(100, 110), volume_gl=(0, 50))
LAKE = Reservoir(name="lake", inflow={"r": 1}, to="plant", storage_gl=50, levels=LEVELS)
SYSTEM = one_area(reservoirs=(LAKE,), stations=(station("plant"),))
INFLOWS = inflows_gl(r=[[5] * 5])


def deep(tailwater_m):
    return Station(name="plant", area="A", power_mw=1, tailwater_m=tailwater_m)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: replace(LAKE, storage_gl=float("nan")), "Reservoir 'lake': storage_gl is nan"),
        (lambda: replace(LAKE, storage_gl=60), "holds only 50 GL"),
        (lambda: replace(LAKE, inflow={"r": -1}), "factor on 'r' is -1"),
        (lambda: replace(deep(0), head_m=5), "exactly one"),
        (lambda: replace(deep(0), efficiency=90), "at most 1"),
        (lambda: Area(name="A", load_shape=(0,) * 12), "not all 0"),
        (lambda: Line(name="l", start="A", end="A", capacity_mw=1), "two different areas"),
        (lambda: Market(firm_price_per_kwh=1, shortage_price_per_kwh=1), "never delivered"),
        (lambda: SYSTEM.with_parts(station("plant", to="lake")), "loop: .*lake"),
        (lambda: SYSTEM.with_parts(station("plant", to="sea")), "'sea', which is no reservoir"),
        (lambda: SYSTEM.with_parts(station("plant", area="Z")), "no area 'Z'"),
        (lambda: SYSTEM.with_parts(deep(105)), "no head when its reservoir is empty"),
        (lambda: one_area(stations=(deep(0),)), "exactly one reservoir with a level table"),
        (lambda: replace(SYSTEM, units=(unit("lake", 1, 0),)), "named 'lake'"),
        (lambda: replace(SYSTEM, units=(unit("gas", 1, 150),)), "both prices are per kWh"),
        (lambda: operate(SYSTEM, inflows_gl(x=[[5] * 5]), 1), "river 'r' has no record"),
        (lambda: operate(SYSTEM, INFLOWS, -1), "load is -1"),
        (lambda: operate(SYSTEM, INFLOWS, 1, years=0), "at least one"),
        (lambda: inflows_gl(r=[[5, np.nan, 5, 5, 5]]), "'r' has a missing or negative flow .* 2001-03-15"),
        (
            lambda: simulate(SYSTEM, INFLOWS, 1, water_values(SYSTEM, INFLOWS, 1), initial_gl=[51]),
            "initial_gl",
        ),
        (
            lambda: simulate(
                SYSTEM.resized("lake", 9), INFLOWS, 1, water_values(SYSTEM, INFLOWS, 1), initial_gl=[1]
            ),
            "other reservoirs",
        ),
    ],
)
def test_nonsense_is_refused_by_name(make, message):
    with pytest.raises(ModelError, match=message):
        make()


def daily(start, end):
    dates = pd.date_range(start, end)
    return pd.DataFrame({"r": dates.month.astype(float)}, index=dates)


@pytest.mark.parametrize("step", ["day", "week"])
def test_steps_keep_the_volume_and_the_calendar_across_leap_days_and_missing_years(step):
    record = pd.concat([daily("2003-10-01", "2004-09-30"), daily("2006-10-01", "2007-09-30")])
    inflows = Inflows.from_daily(record, step=step)
    # The sum of month x days in month over a common year.
    assert inflows.flow_m3s[..., 0] @ inflows.step_days == pytest.approx([2382, 2382])
    assert inflows.year_label(1) == "2006/07"
    assert inflows.date(1, len(inflows.step_days)) == pd.Timestamp("2007-10-01")
    assert inflows.by_step(tuple(range(1, 13))) == pytest.approx(
        inflows.flow_m3s[0, :, 0] * inflows.step_days
    )


@pytest.mark.parametrize(
    "record",
    [
        daily("2003-10-01", "2004-09-29"),
        daily("2003-10-02", "2004-10-01"),
        daily("2001-10-01", "2002-10-01").drop(pd.Timestamp("2002-01-01")),
        daily("2003-10-01", "2004-09-30").iloc[:0],
    ],
)
def test_part_years_are_refused(record):
    with pytest.raises(ModelError, match="whole years"):
        Inflows.from_daily(record)


def test_design_flow_limits_a_station_and_grows_with_its_power():
    system = one_area(stations=(station("plant", 10, inflow={"r": 1}, design_flow_m3s=2 / (73 * 0.0864)),))
    doubled = system.resized("plant", 2 * system.part("plant").power_mw)
    assert [operate(one, INFLOWS, 99).production_gwh("plant") for one in (system, doubled)] == pytest.approx(
        [10, 20]
    )
