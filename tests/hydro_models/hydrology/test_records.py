import numpy as np
import pandas as pd
import pytest

from hydro_models.errors import ModelError
from hydro_models.hydrology import usable_record


def river(first="2000-10-01", last="2003-09-30", flow=10.0):
    return pd.Series(flow, index=pd.date_range(first, last), name="q")


def test_short_gap_is_filled_by_a_straight_line():
    flows = river()
    flows["2001-03-01":"2001-03-04"] = [np.nan, np.nan, np.nan, 50]
    given = flows.copy()
    record = usable_record(flows)
    assert record.flows["2001-02-28":"2001-03-04"].tolist() == [10, 20, 30, 40, 50]
    assert (record.years, record.filled_days, record.flows.name) == ((2001, 2002, 2003), 3, "q")
    assert "3 missing days" in record.summary[1]
    pd.testing.assert_series_equal(flows, given)


@pytest.mark.parametrize(("days", "years"), [(10, (2001, 2002, 2003)), (11, (2001, 2003))])
def test_year_with_a_long_gap_is_left_out(days, years):
    flows = river().drop(pd.date_range("2002-01-01", periods=days))
    assert usable_record(flows).years == years
    assert len(usable_record(flows).flows) == 365 * len(years)
    assert len(usable_record(flows, longest_gap_days=11).years) == 3


def test_long_gap_across_new_year_spoils_both_years():
    assert usable_record(river().drop(pd.date_range("2001-09-25", periods=12))).years_left_out == (2001, 2002)


def test_year_of_weekly_readings_is_left_out():
    flows = river()
    flows[(flows.index.year == 2002) & (flows.index.month < 9) & (flows.index.day_of_week > 0)] = np.nan
    assert usable_record(flows).years == (2001, 2003)


def test_missing_winter_does_not_raise_the_mean():
    flows = river()
    flows[flows.index.month.isin([6, 7, 8])] = 100.0
    flows["2000-11-01":"2001-04-30"] = np.nan
    record = usable_record(flows)
    assert record.flows.mean() == pytest.approx((92 * 100 + 273 * 10) / 365)
    assert "All days present average 37.18 m³/s, but whole years 32.68 m³/s" in record.warnings[0]


def test_part_years_are_cut_off():
    flows = river("2000-01-01", "2002-12-31")
    assert usable_record(flows).years == (2001, 2002)
    assert "366 days" in usable_record(flows).summary[-1]
    assert usable_record(flows, water_year_start_month=1).years == (2000, 2001, 2002)


def test_single_calendar_year_is_enough_with_a_warning():
    record = usable_record(river("2001-01-01", "2001-12-31"))
    assert (record.years, record.start_month) == ((2001,), 1)
    assert "only 1 whole year" in record.warnings[0]


def test_rivers_keep_the_years_that_all_have():
    frame = pd.DataFrame({"a": river(last="2004-09-30"), "b": river("2001-10-01", "2006-09-30", 5.0)})
    frame.loc["2003-01-01":"2003-02-01", "b"] = np.nan
    record = usable_record(frame)
    assert (record.years, record.years_left_out) == ((2002, 2004), (2003,))
    assert record.flows.mean().to_dict() == {"a": 10, "b": 5}


@pytest.mark.parametrize(
    ("flows", "message"),
    [
        (river(last="2001-06-30"), "no whole water year"),
        (river(flow=np.nan), "no day"),
        (river().iloc[:0], "no day"),
        (river(flow=-1.0), "negative"),
        (river(flow=np.inf), "infinite"),
        (pd.concat([river(), river()]), "more than one flow"),
        (pd.Series([1.0, 2.0]), "dates"),
        (pd.DataFrame({"a": river(), "b": river("2010-01-01", "2012-01-01")}), "same years"),
    ],
)
def test_refusals(flows, message):
    with pytest.raises(ModelError, match=message):
        usable_record(flows)
