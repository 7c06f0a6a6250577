"""Yearly energy loss, vibration and starts as functions of V2: figure 4 of Shchavelev and Fedorov (1988)."""

from collections.abc import Callable, Sequence
from string import ascii_uppercase

import pandas as pd

from hydro_models.regime.dispatch import Dispatcher
from hydro_models.regime.duty import Duty
from hydro_models.regime.schedule import Schedule

#: A common year, so that a record of one is not rescaled.
HOURS_PER_YEAR = 8760.0
MWH_PER_GWH = 1000.0


def per_year(duty: Duty) -> float:
    """The factor that turns a total over the duty into a yearly one."""
    return HOURS_PER_YEAR / (len(duty) * duty.interval_h)


def zone_names(boundaries: Sequence[float]) -> str:
    """The letters of the vibration zones, from the calmest."""
    return ascii_uppercase[: len(boundaries) + 1] if boundaries else ""


def zone_columns(boundaries: Sequence[float]) -> list[str]:
    return [f"zone_{name.lower()}_hours" for name in zone_names(boundaries)]


def yearly_figures(schedule: Schedule, least_water: Schedule, zones: Sequence[float]) -> dict[str, float]:
    """A year's results of a dispatch, with its loss counted against the V2 = 0 dispatch of the same duty.

    `vibration` is the exposure in GWh. Hours are unit-hours.
    """
    totals, factor = schedule.totals(), per_year(schedule.duty)
    gwh = factor / MWH_PER_GWH
    hours = schedule.zone_hours(zones).sum(axis=0) * factor
    return {
        "loss_gwh": (totals.loss_mwh - least_water.totals().loss_mwh) * gwh,
        "vibration": totals.exposure_mwh * gwh,
        "emphasised_vibration": totals.emphasised_exposure_mwh * gwh,
        "worst_vibration": totals.worst_vibration,
        "starts": totals.starts * factor,
        "energy_gwh": totals.energy_mwh * gwh,
        **dict(zip(zone_columns(zones), hours.tolist(), strict=False)),
    }


def loss_curve(
    dispatcher: Dispatcher,
    v2_values: Sequence[float],
    *,
    zones: Sequence[float] = (),
    on_progress: Callable[[float], None] = lambda done: None,
) -> pd.DataFrame:
    """The yearly figures for V2 = 0 and each value given, in rising order, indexed by V2."""
    values = sorted({0.0, *v2_values})
    schedules = dispatcher.sweep(values)
    least_water = next(schedules)
    rows = [yearly_figures(least_water, least_water, zones)]
    for schedule in schedules:
        rows.append(yearly_figures(schedule, least_water, zones))
        on_progress(len(rows))
    return pd.DataFrame(rows, index=pd.Index(values, name="v2"))
