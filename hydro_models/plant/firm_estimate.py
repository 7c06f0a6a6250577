"""A close estimate of firm energy from about three runs, for a search.

Each run also estimates the days of shortage at a ladder of other demands (kernel/other_demands.py). Those
show where to try next. A design is done when a trial has been met, and a demand a little higher fails. So an
estimate is never more than that little above a demand that the simulation has met.
"""

import itertools

import numpy as np

from hydro_models.arrays import Flags, Floats, Integers
from hydro_models.plant.firm_energy import BISECTIONS, Trials
from hydro_models.plant.packing import Cells
from hydro_models.plant.simulation import Simulation

#: An estimate lies between a demand that was met and this multiple of it.
WINDOW = 1.012
#: Multiples of a trial's demand. Each adds about 5 % to the time of the run. The lowest finds a zero.
_WIDE = (1e-5, 0.3, 0.55, 0.72, 0.83, 0.9, 0.95, 0.975, 1.02, 1.04, 1.06, 1.09, 1.13, 1.2, 1.35)
_NARROW = (1e-5, 0.7, 0.95, 0.985, 1.004, 1.008, WINDOW, 1.025, 1.045, 1.1)
_LADDERS = (_WIDE, _NARROW, _NARROW, tuple(sorted({*_WIDE, *_NARROW})))
#: The first trial is the mean energy, or this share of what the units can carry.
_FIRST_SHARE = 0.95
#: This share of the allowed days is added to each count, so that none is zero.
_FLOOR = 0.3
#: Where the ladder misleads, as near a unit's least flow, steps grow from this turn on, each time up to so
#: many times. Later still, a trial must leave this share of the range that is still open on either side.
_GROWING_TURN, _MOST_GROWTH = 3, 3
_GUARDED_TURN, _LEAST_SHARE = 7, 0.2


def estimated_firm_energy_gwh(simulation: Simulation, mean_gwh: Floats, wanted: Flags) -> Floats:
    """The firm energy of each design. One that is not `wanted` gets a rough figure, from a single run."""
    trials = Trials(simulation)
    first_gwh = np.fmin(mean_gwh, _FIRST_SHARE * trials.full_peak_gwh)
    least_gwh = trials.most_gwh / 2**BISECTIONS

    def estimated(cells: Cells, designs: Integers) -> Floats:
        found = np.zeros(len(designs))
        low, high, trial = np.zeros(len(designs)), trials.most_gwh[designs], first_gwh[designs]
        stride = excess = np.ones(len(designs))
        for turn in itertools.count():
            ladder, least = _LADDERS[min(turn, len(_LADDERS) - 1)], least_gwh[designs]
            trial = np.fmax(trial, least / 2)
            counts = trials.failed_days(cells, designs, trial, ladder)
            own, others = (_excess(days, trials.allowed_days) for days in counts)
            step, failing = _crossing(ladder, own, others)
            low, high = np.where(own < 0, trial, low), np.where(own < 0, high, trial)
            found[designs - cells.designs.start] = np.where(high > least, (trial * step).clip(low, high), 0)
            is_close = ((own < 0) & (failing <= WINDOW)) | (high <= low * WINDOW)
            goes_on = wanted[designs] & ~is_close & (high - low > least)
            if not goes_on.any():
                break
            if turn >= _GROWING_TURN:
                stride = stride / np.maximum(1 - own / excess, 1 / _MOST_GROWTH)
                stride = stride.clip(1, _MOST_GROWTH**3)
            # A trial aims at the middle of the window below the firm energy.
            aim = np.maximum(trial * step**stride / WINDOW**0.5, low * WINDOW**0.9)
            margin = (high - low) * (_LEAST_SHARE if turn >= _GUARDED_TURN else 0)
            is_open = (low + margin * (low > 0) < aim) & (aim < high - margin)
            trial = np.where(is_open, aim, (low + high) / 2)
            designs, low, high, trial, stride, excess = (
                each[goes_on] for each in (designs, low, high, trial, stride, own)
            )
        return found

    return trials.by_share(estimated)


def _excess(failed_days: Floats, allowed_days: int) -> Floats:
    """Above zero if too many days fail, and else below. As a logarithm, it is nearly linear in the demand."""
    line = allowed_days + 0.5
    return np.log((failed_days + _FLOOR * line) / (line + _FLOOR * line))


def _crossing(ladder: tuple[float, ...], own: Floats, others: Floats) -> tuple[Floats, Floats]:
    """The nearest multiple of each trial at which the excess is zero, and the rung above it.

    If no rung fails, the multiple lies beyond the ladder, and the rung is infinite.
    """
    middle, lanes = int(np.searchsorted(ladder, 1)), np.arange(len(own))
    rungs, excess = np.insert(ladder, middle, 1), np.insert(others, middle, own, axis=0)
    met_above = np.cumprod(excess[middle:] < 0, axis=0).sum(axis=0)
    failed_below = np.cumprod(excess[middle::-1] > 0, axis=0).sum(axis=0)
    first_failing = np.where(own < 0, middle + met_above, middle + 1 - failed_below)
    upper = first_failing.clip(1, len(ladder))
    below, above = excess[upper - 1, lanes], excess[upper, lanes]
    share = np.divide(below, below - above, out=np.where(own < 0, 2.0, 0.0), where=upper == first_failing)
    crossing = rungs[upper - 1] + share * (rungs[upper] - rungs[upper - 1])
    return crossing, np.append(rungs, np.inf)[first_failing]
