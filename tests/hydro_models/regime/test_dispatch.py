import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hydro_models.errors import ModelError
from hydro_models.regime import dispatch, unmet
from hydro_models.regime.dispatch import Dispatcher
from hydro_models.regime.duty import Duty, banded_heads
from hydro_models.regime.schedule import Schedule
from hydro_models.regime.station import Characteristic, Index, Station, Unit
from hydro_models.regime.surface import Surface
from hydro_models.regime.tradeoff import loss_curve
from tests.hydro_models.regime.stations import like_units, random_duty, tabled, unlike_units

HEADS = [100, 120]
LIMIT = 4.4


class RandomCase:
    """A small station with jagged tables, and its objective written out afresh from the raw numbers."""

    def __init__(self, seed, units, periods, with_starts):
        rng = np.random.default_rng(seed)
        kinds = rng.integers(1, units + 1)
        self.tables = [
            (rng.uniform(0.6, 0.95, (2, top)), rng.uniform(1, 5, (2, top)))
            for top in rng.integers(2, 5, kinds)
        ]
        self.kind = rng.integers(0, kinds, units)
        self.start_mwh = (rng.choice([0, 0.1, 0.4, 3], kinds) * with_starts)[self.kind]
        self.head = rng.integers(0, 2, periods)
        self.load = rng.integers(0, 3 * units, periods)
        self.reserve = rng.integers(0, 3, periods) * rng.integers(0, 2)
        self.available = rng.random((periods, units)) >= rng.choice([0, 0.2])
        self.emphasis = 1 + rng.random((periods, units)) * rng.choice([0, 0, 2])
        self.hours = rng.choice([0.25, 1])
        self.v2 = rng.choice([0, 1, rng.random(), rng.random()])
        self.eta = np.concatenate([self.tables[kind][0].ravel() for kind in self.kind])
        # A narrow fixed scale gives scores beyond 0 to 1, and so negative costs.
        vibration = np.concatenate([self.tables[kind][1].ravel() for kind in self.kind])
        self.fixed = rng.random() < 0.3
        self.calmest, self.roughest = (3, 4) if self.fixed else (vibration.min(), vibration.max())
        self.span = 1 / self.eta.min() - 1 / self.eta.max()

    def solve(self):
        kinds = []
        for table in self.tables:
            eta, vibration = (Surface.from_grid(HEADS, np.arange(1, t.shape[1] + 1), t) for t in table)
            kinds.append(Characteristic(eta, {"vibration": vibration}))
        units = [Unit(str(n), kinds[k], start_cost_mwh=self.start_mwh[n]) for n, k in enumerate(self.kind)]
        index = Index(limit=LIMIT, best=3, worst=4) if self.fixed else Index(limit=LIMIT)
        duty = Duty(
            self.load,
            np.take(HEADS, self.head),
            reserve_mw=self.reserve,
            available=self.available,
            emphasis=self.emphasis,
            interval_h=self.hours,
        )
        return Dispatcher(Station(units, indices={"vibration": index}), duty, step_mw=1).solve(self.v2)

    def options(self, period, unit):
        vibration = self.tables[self.kind[unit]][1][self.head[period]]
        return [0, *(np.flatnonzero(vibration <= LIMIT) + 1 if self.available[period, unit] else [])]

    def cost(self, period, powers):
        options = [self.options(period, unit) for unit in range(len(powers))]
        capacity = sum(max(allowed) for allowed, power in zip(options, powers, strict=True) if power)
        load = self.load[period]
        if sum(powers) != load or (load and capacity < load + self.reserve[period]):
            return np.inf
        total = 0.0
        for unit, power in enumerate(powers):
            if power not in options[unit]:
                return np.inf
            if power:
                eta, vibration = (t[self.head[period], int(power) - 1] for t in self.tables[self.kind[unit]])
                loss = power * (1 / eta - 1 / self.eta.max()) / self.span
                exposure = power * (vibration - self.calmest) / (self.roughest - self.calmest)
                total += (1 - self.v2) * loss + self.v2 * self.emphasis[period, unit] * exposure
        return total * self.hours

    def cost_of_starts(self, running):
        on = np.array(running, bool).reshape(-1, len(self.kind))
        return ((on[1:] & ~on[:-1]) * self.start_mwh).sum() / self.span

    def commitments(self, period):
        """The least cost of each set of running units, by trying every power of every unit."""
        least = {}
        for powers in itertools.product(*(self.options(period, unit) for unit in range(len(self.kind)))):
            if sum(powers) == self.load[period] and (cost := self.cost(period, powers)) < np.inf:
                on = tuple(power > 0 for power in powers)
                least[on] = min(cost, least.get(on, np.inf))
        return least


def assert_equals_exhaustive_search(case):
    schedule = case.solve()
    choices = [case.commitments(period) for period in range(len(case.load))]
    assert schedule.met.tolist() == [bool(choice) for choice in choices]
    best = min(
        sum(cost for _, cost in path) + case.cost_of_starts([on for on, _ in path])
        for path in itertools.product(*(choice.items() for choice in choices if choice))
    )
    found = sum(case.cost(period, schedule.power_mw[period]) for period in np.flatnonzero(schedule.met))
    assert found + case.cost_of_starts(schedule.power_mw[schedule.met] > 0) == pytest.approx(best, abs=1e-6)


@settings(max_examples=150)
@given(st.integers(0, 2**32), st.integers(1, 5))
def test_dispatch_equals_exhaustive_search(seed, units):
    assert_equals_exhaustive_search(RandomCase(seed, units, periods=2, with_starts=False))


@settings(max_examples=200)
@given(st.integers(0, 2**32), st.sampled_from([(2, 7), (3, 5), (4, 4), (5, 3)]))
def test_dispatch_with_start_costs_equals_exhaustive_search(seed, size):
    assert_equals_exhaustive_search(RandomCase(seed, *size, with_starts=True))


def test_cutting_a_long_record_into_blocks_changes_nothing(monkeypatch):
    monkeypatch.setattr(dispatch, "BLOCK_CELLS", 20)
    monkeypatch.setattr(dispatch, "KEPT_CELLS", 0)
    for seed in range(15):
        assert_equals_exhaustive_search(RandomCase(seed, 3, 5, with_starts=True))


@pytest.mark.parametrize("station", [like_units(4), unlike_units(5)], ids=["like", "unlike"])
def test_loss_never_falls_and_vibration_never_rises_as_v2_grows(station):
    duty = random_duty(10, np.random.default_rng(1))
    curve = loss_curve(Dispatcher(station, duty, step_mw=2), np.linspace(0, 1, 21))
    assert curve["loss_gwh"].iloc[0] == 0 < curve["loss_gwh"].iloc[-1]
    assert (np.diff(curve["loss_gwh"]) >= 0).all()
    assert (np.diff(curve["vibration"]) <= 0).all()


def pair(start_cost_mwh=0.0, **limits):
    """Two units on which 20 MW is thrifty but rough, and 10 MW wasteful but calm."""
    kind = tabled([10, 20], [0.5, 0.8], [1, 5], **limits)
    return Station([Unit(name, kind, start_cost_mwh=start_cost_mwh) for name in "AB"])


def test_yearly_figures_worked_on_paper():
    # One unit loses 5 MW and exposes 20 MW; two lose 20 MW and expose none. They tie at V2 = 0.5.
    dispatcher = Dispatcher(pair(), Duty([20, 0], 100), step_mw=10)
    curve = loss_curve(dispatcher, [0.49, 0.51], zones=[1, 4])
    assert curve["loss_gwh"].tolist() == pytest.approx([0, 0, 15 * 4.38])
    assert curve["vibration"].tolist() == pytest.approx([20 * 4.38, 20 * 4.38, 0])
    assert curve["worst_vibration"].tolist() == pytest.approx([5, 5, 1])
    hours = curve[["zone_a_hours", "zone_b_hours", "zone_c_hours"]].to_numpy().tolist()
    assert hours == [[0, 0, 4380], [0, 0, 4380], [8760, 0, 0]]


def test_v2_zero_uses_the_least_water_where_mean_efficiency_would_not():
    # For 40 MW, 20 + 20 takes 40/0.70 = 57.1 MW of water. 30 + 10 has the better output-weighted
    # efficiency, 0.775, but takes 30/0.9 + 10/0.4 = 58.3 MW.
    kind = tabled([10, 20, 30], [0.4, 0.7, 0.9], [1, 2, 3])
    station = Station([Unit(name, kind) for name in "AB"])
    assert Dispatcher(station, Duty([40], 100), step_mw=10).solve(0).power_mw.tolist() == [[20, 20]]


def test_the_number_of_units_running_earns_nothing():
    # Vibration is the same at every load, so gentleness has no say and water decides even at V2 = 1.
    kind = tabled([10, 20, 30], [0.5, 0.8, 0.6], [2, 2, 2])
    station = Station([Unit(name, kind) for name in "AB"], indices={"vibration": Index(best=0, worst=4)})
    assert Dispatcher(station, Duty([20], 100), step_mw=10).solve(1).power_mw.tolist() == [[20, 0]]


@pytest.mark.parametrize(("cost", "dip", "starts"), [(14, [20, 0], 1), (16, [10, 10], 0)])
def test_a_unit_runs_through_a_dip_when_a_start_costs_more_than_the_15_mwh_lost(cost, dip, starts):
    schedule = Dispatcher(pair(cost), Duty([40, 20, 40], 100), step_mw=10).solve(0)
    assert (sorted(schedule.power_mw[1], reverse=True), schedule.totals().starts) == (dip, starts)


def test_like_units_do_not_swap_for_nothing():
    duty = random_duty(5, np.random.default_rng(2))
    schedule = Dispatcher(like_units(5), duty, step_mw=5).solve(0.5)
    running = (schedule.power_mw > 0).sum(axis=1)
    assert schedule.totals().starts == np.diff(running).clip(0).sum()


def test_emphasis_spares_a_worn_unit_but_not_at_v2_zero():
    duty = Duty([30], 100, emphasis=[3, 1])
    assert Dispatcher(pair(), duty, step_mw=10).solve(0.5).power_mw.tolist() == [[10, 20]]
    assert Dispatcher(pair(), Duty([20], 100, emphasis=9), step_mw=10).solve(0).totals().loss_mwh == 5


def test_a_load_that_cannot_be_met_is_reported_with_its_reason():
    duty = Duty(
        [41, 4, 15, 40, 20, 20, 1e30, 20],
        [100, 100, 100, 100, 90, 100, 100, 100],
        reserve_mw=[0, 0, 0, 1, 0, 0, 0, 0],
        available=[[True, True]] * 5 + [[False, False]] + [[True, True]] * 2,
    )
    schedule = Dispatcher(pair(forbidden_mw=[(12, 18)]), duty, step_mw=1).solve(0)
    table = unmet.unmet_loads(schedule, step_mw=1)
    assert table["reason"].tolist() == [
        *(unmet.TOO_HIGH, unmet.TOO_LOW, unmet.FORBIDDEN, unmet.NO_RESERVE),
        *(unmet.UNTESTED_HEAD, unmet.NO_UNITS, unmet.TOO_HIGH),
    ]
    assert table["nearest_below_mw"][:3].tolist() == [40, 0, 12]
    assert table["nearest_above_mw"][:3].tolist() == pytest.approx([np.nan, 10, 18], nan_ok=True)
    assert np.isnan(schedule.power_mw[:7]).all()
    assert schedule.totals().energy_mwh == 20


def test_twenty_like_units_are_few_commitments_and_seventeen_unlike_too_many():
    schedule = Dispatcher(like_units(20, 5.0), Duty([5000, 40], 170), step_mw=10).solve(0.5)
    assert (schedule.power_mw > 0).sum(axis=1).tolist() == [20, 1]
    with pytest.raises(ModelError, match="16 unlike units"):
        Dispatcher(unlike_units(17), Duty([500], 170), step_mw=10)


def test_banded_heads_are_the_means_of_their_bands():
    assert banded_heads(np.array([100.1, 100.3, 101.9]), 1) == pytest.approx([100.2, 100.2, 101.9])


@pytest.mark.parametrize(
    ("run", "message"),
    [
        (lambda: Duty([10, -1], 100), "load_mw is -1 at position 1"),
        (lambda: Duty([10], np.nan), "head_m is nan"),
        (lambda: Schedule(pair(), Duty([10], 100), [10, 0]), "a row per period"),
        (lambda: Schedule(pair(), Duty([10], 100), [[20, -10]]), "below 0"),
        (lambda: Duty([], 100), "at least one"),
        (lambda: Duty([10, 20], [100] * 3), "head_m has shape"),
        (lambda: Dispatcher(pair(), Duty([10], 100), step_mw=30), "step from 0.004 to 20"),
        (lambda: Dispatcher(pair(), Duty([10], 100), step_mw=1).solve(1.5), "V2 is 1.5"),
    ],
)
def test_senseless_duties_are_refused(run, message):
    with pytest.raises(ModelError, match=message):
        run()
