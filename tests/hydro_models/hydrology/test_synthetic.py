import numpy as np
import pandas as pd
import pytest

from hydro_models.errors import ModelError
from hydro_models.hydrology import RiverStatistics, fit_flows, record_from_statistics, usable_record

MEANS = (5, 5, 5, 10, 40, 60, 40, 20, 10, 8, 6, 5)


def snowy(yearly_sd_m3s=2.5, share=0.25):
    return RiverStatistics(
        monthly_mean_m3s=MEANS,
        monthly_sd_m3s=tuple(share * mean for mean in MEANS),
        yearly_sd_m3s=yearly_sd_m3s,
    )


def yearly(flows):
    return flows.groupby(flows.index.year + (flows.index.month >= 10)).mean()


@pytest.fixture(scope="module")
def measured():
    return record_from_statistics({"a": snowy(), "b": snowy(3.5)}, years=40, seed=3, correlation=0.8)


@pytest.fixture(scope="module")
def model(measured):
    return fit_flows(usable_record(measured))


def drawn(model, years=40, **options):
    return pd.DataFrame(model.draw(years, **options), index=model.dates(years), columns=model.rivers)


def test_record_has_the_statistics_that_it_was_made_from(measured):
    months = measured.a.resample("MS").mean().pipe(lambda flows: flows.groupby(flows.index.month))
    assert months.mean().tolist() == pytest.approx(MEANS)
    assert months.std().tolist() == pytest.approx(snowy().monthly_sd_m3s)
    assert yearly(measured).std().tolist() == pytest.approx([2.5, 3.5])
    assert (measured > 0).all(axis=None)


@pytest.mark.parametrize("correlation", [0, 0.8, 1])
def test_like_rivers_have_the_correlation_asked_for(correlation):
    flows = record_from_statistics({"a": snowy(), "b": snowy()}, years=60, seed=1, correlation=correlation)
    monthly = np.log(flows.resample("MS").mean())
    departures = monthly - monthly.groupby(monthly.index.month).transform("mean")
    assert departures.a.corr(departures.b) == pytest.approx(correlation, abs=0.1)


def test_short_record_is_the_start_of_a_longer_one():
    short, long = (record_from_statistics({"a": snowy()}, years=years, seed=1) for years in (2, 20))
    pd.testing.assert_frame_equal(short, long.iloc[:730])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: record_from_statistics({"a": snowy(50)}, years=20, seed=1), "does not fit the monthly"),
        (lambda: record_from_statistics({"a": snowy(share=9)}, years=20, seed=1), "too large"),
        (lambda: record_from_statistics({"a": snowy()}, years=0, seed=1), "years"),
        (lambda: record_from_statistics({"a": snowy()}, years=5, seed=1, correlation=2), "correlation"),
        (lambda: snowy(float("nan")), "above zero"),
        (lambda: RiverStatistics(monthly_mean_m3s=(1,), monthly_sd_m3s=(1,), yearly_sd_m3s=1), "12"),
    ],
)
def test_impossible_statistics_are_refused(make, message):
    with pytest.raises(ModelError, match=message):
        make()


def test_fitted_records_keep_season_spread_and_correlation_and_hold_drier_years(measured, model):
    flows = drawn(model, 1000, seed=1)
    assert flows.a.groupby(flows.index.month).mean().tolist() == pytest.approx(MEANS, rel=0.04)
    assert yearly(flows).std().tolist() == pytest.approx([2.5, 3.5], rel=0.1)
    assert yearly(flows).corr().iloc[0, 1] == pytest.approx(yearly(measured).corr().iloc[0, 1], abs=0.1)
    assert (yearly(flows).min() < yearly(measured).min()).all()


def test_dry_years_that_come_in_runs_still_do(measured):
    runs = np.where((np.arange(len(measured)) // 365.25 // 5) % 2, 1.5, 0.7)
    record = usable_record(measured.a * runs)
    kept = yearly(drawn(fit_flows(record), 600, seed=1)).a.autocorr()
    assert kept == pytest.approx(yearly(record.flows).autocorr(), abs=0.15)
    assert kept > 0.4


def test_each_future_has_its_own_seed(model):
    np.testing.assert_array_equal(model.draw(3, seed=(1, 7)), model.draw(3, seed=(1, 7)))
    assert not np.allclose(model.draw(3, seed=(1, 7)), model.draw(3, seed=(1, 8)))


def test_drier_climate_scales_the_same_weather(model):
    np.testing.assert_allclose(model.draw(3, seed=1, flow_factor=0.8), 0.8 * model.draw(3, seed=1))


@pytest.mark.parametrize("days", [20, -20])
def test_melt_moves_the_rise_and_keeps_the_water(model, days):
    def rise(flows):
        return (flows.a.groupby(flows.index.day_of_year).mean() > 30).idxmax()

    usual, moved = drawn(model, seed=1), drawn(model, seed=1, earlier_melt_days=days)
    assert rise(usual) - rise(moved) == pytest.approx(days, abs=3)
    np.testing.assert_allclose(yearly(moved), yearly(usual))


def test_dry_seasons_steady_springs_and_left_out_years(measured):
    frame = pd.DataFrame({"wadi": (measured.a - 30).clip(lower=0), "spring": 4.0, "dry": 0.0})
    frame.loc["2010-01-01":"2010-03-01", "wadi"] = np.nan
    flows = drawn(fit_flows(usable_record(frame, water_year_start_month=1)), 200, seed=1, earlier_melt_days=5)
    assert flows.index[0].month == 1
    assert flows.wadi.mean() == pytest.approx(frame.wadi.mean(), rel=0.1)
    assert flows.wadi[flows.index.month == 1].max() == 0
    np.testing.assert_allclose(flows[["spring", "dry"]], np.tile([4, 0], (len(flows), 1)))


def test_short_records_and_wild_climates(measured, model):
    assert "only 5 years" in fit_flows(usable_record(measured[:"2005-09-30"])).warnings[0]
    with pytest.raises(ModelError, match="at least 5"):
        fit_flows(usable_record(measured[:"2004-09-30"]))
    for option in ({"flow_factor": 0}, {"earlier_melt_days": 90}, {"earlier_melt_days": np.nan}):
        with pytest.raises(ModelError, match=next(iter(option))):
            model.draw(1, seed=1, **option)
