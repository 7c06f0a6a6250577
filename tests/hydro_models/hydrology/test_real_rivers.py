"""Synthetic records fitted to pairs of LamaH-Ice rivers, against those records.

The tolerances were set first, but the method was then tuned on Austari-Jökulsá and Djúpá (ID_3, ID_11).
Brúará and Svartá (ID_8, ID_84) played no part in that. They are the independent check: tune nothing on them.
"""

import numpy as np
import pandas as pd
import pytest

from hydro_models.hydrology import fit_flows, usable_record

FUTURES = 100


def monthly(flows):
    return flows.groupby([flows.index.year, flows.index.month]).mean()


def anomalies(flows):
    return monthly(flows).groupby(level=1).transform(lambda month: (month - month.mean()) / month.std())


def by_year(flows):
    return flows.groupby(flows.index.year + (flows.index.month >= 10))


def lag_one(series):
    return series.corrwith(series.shift())


def between(series):
    return series.iloc[:, 0].corr(series.iloc[:, 1])


def statistics(flows):
    months, years, departures = monthly(flows).groupby(level=1), by_year(flows).mean(), anomalies(flows)
    return {
        "monthly mean": months.mean(),
        "monthly sd": months.std(),
        "yearly sd": years.std(),
        "driest tenth of years": years.quantile(0.1),
        "flow exceeded on 95 % of days": flows.quantile(0.05),
        "mean yearly 7-day low": by_year(flows.rolling(7).mean()).min().mean(),
        "day to day": lag_one(flows),
        "month to month": lag_one(departures),
        "year to year": lag_one(years),
        "between rivers, daily": between(flows),
        "between rivers, monthly": between(departures),
        "between rivers, yearly": between(years),
    }


RELATIVE = {
    "monthly mean": 0.03,
    "monthly sd": 0.10,
    "yearly sd": 0.15,
    "driest tenth of years": 0.05,
    "flow exceeded on 95 % of days": 0.10,
    "mean yearly 7-day low": 0.10,
}
ABSOLUTE = {
    "day to day": 0.05,
    "month to month": 0.10,
    "year to year": 0.15,
    "between rivers, daily": 0.10,
    "between rivers, monthly": 0.10,
    "between rivers, yearly": 0.10,
}


def lamah(path):
    table = pd.read_csv(path, sep=";").rename(columns={"YYYY": "year", "MM": "month", "DD": "day"})
    return table.qobs.set_axis(pd.to_datetime(table[["year", "month", "day"]]))


def pooled(name, futures):
    """The mean over futures. Spreads are pooled as variances: a mean of sample deviations is biased low."""
    values = np.array([future[name] for future in futures])
    return np.sqrt(np.mean(values**2, axis=0)) if name.endswith(" sd") else values.mean(axis=0)


@pytest.fixture(scope="module", params=[("ID_3", "ID_11"), ("ID_8", "ID_84")], ids=["tuned", "independent"])
def compared(request, data_dir):
    rivers = {name: lamah(data_dir / f"flow/lamah-ice/{name}.csv") for name in request.param}
    record = usable_record(pd.DataFrame(rivers))
    model, years = fit_flows(record), len(record.years)
    futures = [
        statistics(pd.DataFrame(model.draw(years, seed=(1, future)), index=model.dates(years)))
        for future in range(FUTURES)
    ]
    return {
        name: (np.asarray(measured), pooled(name, futures))
        for name, measured in statistics(record.flows).items()
    }


@pytest.mark.parametrize("name", RELATIVE)
def test_flows_are_kept(compared, name):
    measured, synthetic = compared[name]
    print(f"{name}: largest error {np.max(np.abs(synthetic / measured - 1)):.1%}")
    assert synthetic == pytest.approx(measured, rel=RELATIVE[name])


@pytest.mark.parametrize("name", ABSOLUTE)
def test_correlations_are_kept(compared, name):
    measured, synthetic = compared[name]
    print(f"{name}: measured {measured.round(2)}, synthetic {synthetic.round(2)}")
    assert synthetic == pytest.approx(measured, abs=ABSOLUTE[name])
