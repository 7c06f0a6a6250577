"""Synthetic daily records that resemble a measured one, for stress tests.

Months come first. Their normal scores follow a yearly autoregression that keeps the record's correlation
between all months and rivers of a year, and with the year before. Each month then borrows its days from
the same month of a similar measured year (the method of fragments), one year for all rivers.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hydro_models.errors import ModelError
from hydro_models.hydrology.climate import melt_days, with_earlier_melt
from hydro_models.hydrology.records import Record
from hydro_models.hydrology.years import Months, synthetic_months

Array = NDArray[np.float64]
Seed = int | Sequence[int] | np.random.SeedSequence | np.random.Generator

_FEWEST_YEARS = 5
_ENOUGH_YEARS = 20
_WARM_UP_YEARS = 10
#: How far, in normal scores, a month may look for the measured month whose days it borrows.
_LIKENESS_SPREAD = 0.3
#: A month's lower bound stays this far below the lowest measured, so that drier months can occur.
_HIGHEST_FLOOR_SHARE = 0.8
#: The step between two borrowed months is evened out over this many days on each side.
_SEAM_DAYS = 4


@dataclass(frozen=True, eq=False, kw_only=True)
class FlowModel:
    """What `fit_flows` learnt from a record. Its arrays have the months in water-year order."""

    rivers: tuple[str, ...]
    start_month: int
    warnings: tuple[str, ...]
    #: (month, river): a monthly flow is floor + exp(log_mean + log_sd · score).
    _floor_m3s: Array
    _log_mean: Array
    _log_sd: Array
    #: A year's scores are memory @ carry_over + noise @ shocks, where memory is last year's scores @ recall.
    _recall: Array
    _carry_over: Array
    _shocks: Array
    #: The measured years' scores (year, month, river), and daily patterns (year, month, day, river).
    _scores: Array
    _patterns: Array
    _melt_days: NDArray[np.int64]

    def dates(self, years: int) -> pd.DatetimeIndex:
        """The dates of every record of this length."""
        return synthetic_months(years, self.start_month).dates

    def draw(
        self, years: int, *, seed: Seed, flow_factor: float = 1.0, earlier_melt_days: float = 0.0
    ) -> Array:
        """One synthetic record in m3/s, by (day, river). The same seed gives the same weather in any climate.

        ``flow_factor`` scales all flow: 0.9 is a climate 10 % drier. ``earlier_melt_days`` brings the
        seasonal rise forward, and keeps each year's volume.
        """
        if not 0 < flow_factor < np.inf:
            raise ModelError(f"flow_factor is {flow_factor}, but must be above zero.")
        months = synthetic_months(years, self.start_month)
        random = np.random.default_rng(seed)
        scores = self._draw_scores(years, random)
        monthly = flow_factor * (self._floor_m3s + np.exp(self._log_mean + self._log_sd * scores))
        monthly = monthly.reshape(-1, len(self.rivers))
        daily = self._borrow_days(scores, months, random) * months.spread(monthly)
        daily = months.scaled_to(_evened_seams(daily, months), monthly)
        return with_earlier_melt(daily, months, self._melt_days, earlier_melt_days)

    def _draw_scores(self, years: int, random: np.random.Generator) -> Array:
        shocks = random.standard_normal((years + _WARM_UP_YEARS, len(self._shocks))) @ self._shocks
        fresh, lasting = shocks @ self._recall, self._carry_over @ self._recall
        memory = np.zeros_like(fresh)
        for year in range(1, len(memory)):
            memory[year] = memory[year - 1] @ lasting + fresh[year - 1]
        return (memory @ self._carry_over + shocks)[_WARM_UP_YEARS:].reshape(years, 12, -1)

    def _borrow_days(self, scores: Array, months: Months, random: np.random.Generator) -> Array:
        sought = (scores + _LIKENESS_SPREAD * random.standard_normal(scores.shape)).transpose(1, 0, 2)
        measured = self._scores.transpose(1, 2, 0)
        # The squared distance, less the part that is the same for every measured year.
        distance = (measured**2).sum(axis=1, keepdims=True) - 2 * sought @ measured
        lender = distance.argmin(axis=2).T
        first_days = ((12 * lender + np.arange(12)) * 31).ravel()
        days = np.repeat(first_days, months.lengths) + months.day_of_month
        return self._patterns.reshape(-1, len(self.rivers)).take(days, axis=0)


def fit_flows(record: "Record[pd.Series[float]] | Record[pd.DataFrame]") -> FlowModel:
    """Fit a generator of synthetic records to the whole years that `usable_record` gives."""
    years = len(record.years)
    if years < _FEWEST_YEARS:
        raise ModelError(
            f"Synthetic records need at least {_FEWEST_YEARS} whole years to learn from, and the record "
            f"has {years}. Use a longer record."
        )
    frame = pd.DataFrame(record.flows)
    months = Months.of(pd.DatetimeIndex(frame.index))
    daily = frame.to_numpy(dtype=float)
    monthly = months.means(daily).reshape(years, 12, -1)
    floor_m3s, log_mean, log_sd = _lognormal(monthly)
    scores = _normal_scores(monthly)
    recall, carry_over, shocks = _autoregression(scores, monthly.std(axis=0), record.years)
    short = f"Synthetic records were fitted to only {years} years, so their dry years are uncertain."
    return FlowModel(
        rivers=tuple(map(str, frame.columns)),
        start_month=record.start_month,
        warnings=(short,) if years < _ENOUGH_YEARS else (),
        _floor_m3s=floor_m3s,
        _log_mean=log_mean,
        _log_sd=log_sd,
        _recall=recall,
        _carry_over=carry_over,
        _shocks=shocks,
        _scores=scores,
        _patterns=_daily_patterns(daily, months).reshape(years, 12, 31, -1),
        _melt_days=melt_days(daily, months),
    )


def _lognormal(monthly: Array) -> tuple[Array, Array, Array]:
    """A three-parameter lognormal for each month, with the record's mean and standard deviation."""
    least, median, most = np.quantile(monthly, [0, 0.5, 1], axis=0)
    # The bound about which the least, median and greatest flows are evenly spaced in logarithms.
    skew = least + most - 2 * median
    bound = np.divide(least * most - median**2, skew, out=np.zeros_like(skew), where=skew > 0)
    floor = np.clip(bound, 0, _HIGHEST_FLOOR_SHARE * least)
    excess = np.maximum(monthly.mean(axis=0) - floor, np.finfo(float).tiny)
    log_variance = np.log1p((monthly.std(axis=0, ddof=1) / excess) ** 2)
    return floor, np.log(excess) - log_variance / 2, np.sqrt(log_variance)


def _normal_scores(monthly: Array) -> Array:
    """Each year's place among the years, as a standard normal value; ties share one."""
    ranks = pd.DataFrame(monthly.reshape(len(monthly), -1)).rank().to_numpy()
    scores = np.vectorize(NormalDist().inv_cdf)((ranks - 0.5) / len(monthly))
    scores -= scores.mean(axis=0)
    spread = scores.std(axis=0)
    return np.divide(scores, spread, out=np.zeros_like(scores), where=spread > 1e-9).reshape(monthly.shape)


def _autoregression(scores: Array, weights: Array, years: Sequence[int]) -> tuple[Array, Array, Array]:
    """Regress a year's scores on each river's last month and whole flow of the year before.

    Zeros stand for the years before, after and missing. That makes these the Yule–Walker estimates,
    which are always stable and give back the record's own covariances.
    """
    count, _, rivers = scores.shape
    recall = np.zeros((12, rivers, 2, rivers))
    for river in range(rivers):
        recall[-1, river, 0, river] = 1.0
        recall[:, river, 1, river] = weights[:, river] / (weights[:, river].sum() or 1.0)
    memory = recall.reshape(12 * rivers, 2 * rivers)
    padded = np.zeros((years[-1] - years[0] + 3, 12 * rivers))
    padded[np.subtract(years, years[0] - 1)] = scores.reshape(count, -1)
    before, after = padded[:-1] @ memory, padded[1:]
    carry_over = np.linalg.lstsq(before, after, rcond=1e-8)[0]
    # Any weighted sum of the residuals, with normal weights, has their covariance.
    return memory, np.asarray(carry_over), (after - before @ carry_over) / np.sqrt(count)


def _daily_patterns(daily: Array, months: Months) -> Array:
    """Each month's days over its mean, padded to 31 with its last day. A dry month is level."""
    means = months.spread(months.means(daily))
    shares = np.divide(daily, means, out=np.ones_like(daily), where=means > 0)
    return np.asarray(shares[months.starts[:, None] + np.minimum(np.arange(31), months.lengths[:, None] - 1)])


def _evened_seams(daily: Array, months: Months) -> Array:
    """Bend the days on both sides of each month's end toward each other, in place."""
    seams = months.starts[1:]
    before, after = daily[seams - 1], daily[seams]
    step = np.divide(after, before, out=np.ones_like(after), where=(before > 0) & (after > 0))
    away = np.arange(_SEAM_DAYS)[:, None]
    bend = np.exp(np.log(step) * ((_SEAM_DAYS - away) / (2 * _SEAM_DAYS + 1))[:, :, None])
    daily[seams - 1 - away] *= bend
    daily[seams + away] /= bend
    return daily
