"""Synthetic stations, loads and logs for the regime tests, and the formulas behind the chirkey example."""

import numpy as np

from hydro_models.regime.dispatch import Dispatcher
from hydro_models.regime.duty import Duty
from hydro_models.regime.schedule import Schedule
from hydro_models.regime.station import Characteristic, Station, Unit
from hydro_models.regime.surface import Surface

HEADS_M = np.arange(160.0, 201.0, 5.0)
POWERS_MW = np.arange(40.0, 251.0, 5.0)


def bell(x, centre, width):
    return np.exp(-(((x - centre) / width) ** 2))


def relative_load(head_m, power_mw):
    """Power as a share of what the open gates give at this head: 250 MW at 170 m, rising as head^1.5."""
    return power_mw / (250 * (head_m / 170) ** 1.5)


def stand_in_efficiency(head_m, power_mw, best_load=0.78):
    """A Francis hill."""
    x = relative_load(head_m, power_mw) - best_load
    return 0.93 - np.where(x < 0, 0.42, 0.75) * x**2 - 0.6 * (head_m / 180 - 1) ** 2


def stand_in_vibration(head_m, power_mw, vortex_load=0.45):
    """In mm/s: rough low load, the part-load vortex, its tail and a resonance, all worse at low head."""
    x = relative_load(head_m, power_mw)
    shape = 3.3 * bell(x, vortex_load, 0.09) + 1.1 * bell(x, 0.1, 0.15)
    shape += 0.5 * bell(x, 0.72, 0.13) + 0.9 * bell(x, 0.86, 0.05)
    return (1.0 + shape) * (1 + 0.02 * np.maximum(170 - head_m, 0))


def francis(best_load=0.78, vortex_load=0.45, size=1.0):
    head, power = np.meshgrid(HEADS_M, POWERS_MW, indexing="ij")
    efficiency = Surface(head, power * size, stand_in_efficiency(head, power, best_load))
    vibration = Surface(head, power * size, stand_in_vibration(head, power, vortex_load))
    return Characteristic(efficiency, {"vibration": vibration})


def like_units(count=4, start_cost_mwh=0.0):
    kind = francis()
    return Station([Unit(f"G{n + 1}", kind, start_cost_mwh=start_cost_mwh) for n in range(count)])


def unlike_units(count, start_cost_mwh=0.0, seed=0):
    rng = np.random.default_rng(seed)
    kinds = [
        francis(rng.uniform(0.74, 0.82), rng.uniform(0.4, 0.5), rng.uniform(0.85, 1)) for _ in range(count)
    ]
    return Station([Unit(f"G{n + 1}", kind, start_cost_mwh=start_cost_mwh) for n, kind in enumerate(kinds)])


def tabled(powers_mw, efficiency, vibration, **limits):
    """A characteristic that is the same at 100 m and 120 m."""
    surfaces = [Surface.from_grid([100, 120], powers_mw, [row, row]) for row in (efficiency, vibration)]
    return Characteristic(surfaces[0], {"vibration": surfaces[1]}, **limits)


def simulated_log(station, duty, v2, rng, *, step_mw, meter_mw=2.0, wander=0.04, careless=0.1):
    """Optimal running, blurred three ways.

    The staff's V2 wanders from day to day, in some hours the load is split evenly over a number of units
    chosen at random, and the meters are noisy.
    """
    dispatcher = Dispatcher(station, duty, step_mw=step_mw)
    daily = np.clip(rng.normal(v2, wander, -(-len(duty) // 24)), 0, 1).round(2)
    hourly = daily.repeat(24)[: len(duty)]
    power = np.zeros((len(duty), len(station.units)))
    for value in np.unique(daily):
        power[hourly == value] = dispatcher.solve(value).power_mw[hourly == value]
    for hour in np.flatnonzero(rng.random(len(duty)) < careless):
        counts = [n for n in range(1, power.shape[1] + 1) if 45 <= duty.load_mw[hour] / n <= 220]
        if counts:
            count = rng.choice(counts)
            power[hour] = np.where(np.arange(power.shape[1]) < count, duty.load_mw[hour] / count, 0)
    power += (power > 0) * rng.normal(0, meter_mw, power.shape)
    return Schedule(station, Duty(power.sum(axis=1), duty.head_m), power)


def random_duty(days, rng):
    return Duty(rng.uniform(100, 900, 24 * days), rng.uniform(165, 195, days).repeat(24))
