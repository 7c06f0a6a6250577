import numpy as np
import pytest

from hydro_models.errors import ModelError
from hydro_models.regime.duty import Duty
from hydro_models.regime.inverse import infer_v2
from hydro_models.regime.schedule import Schedule
from hydro_models.regime.station import Station, Unit
from tests.hydro_models.regime.stations import like_units, random_duty, simulated_log, tabled


def test_noisy_logs_give_intervals_that_hold_the_true_v2_and_tell_three_apart():
    rng, intervals = np.random.default_rng(1988), []
    for v2 in (0.3, 0.5, 0.7):
        log = simulated_log(like_units(), random_duty(28, rng), v2, rng, step_mw=2)
        found = infer_v2(log, step_mw=2)
        assert found.interval[0] <= v2 <= found.interval[1]
        assert found.saving_mwh > 0
        intervals += found.interval
    assert (np.diff(intervals) > 0).all()


def log_of(rows, **limits):
    """Two units on which 20 MW is thrifty but rough, 10 MW wasteful but calm, and 15 MW bad both ways."""
    kind = tabled([10, 15, 20, 25], [0.5, 0.5, 0.8, 0.5], [1, 5, 5, 5], **limits)
    power = np.array(rows, float)
    return Schedule(Station([Unit(name, kind) for name in "AB"]), Duty(power.sum(axis=1), 100), power)


def test_a_log_that_many_weights_explain_gives_them_all():
    # Two units beat one for 20 MW exactly when V2 is above 0.5.
    found = infer_v2(log_of([[10, 10]] * 24), step_mw=5)
    assert found.interval == (pytest.approx(0.49, abs=0.011), 1)
    assert (found.matched_share, found.saving_mwh) == (1, pytest.approx(0))


def test_the_saving_at_the_same_vibration_worked_on_paper():
    # For 30 MW, 15 + 15 loses 30 MW and exposes 30; 20 + 10 loses 15 and exposes 20, at every V2.
    found = infer_v2(log_of([[15, 15]] * 12), step_mw=5)
    assert found.saving_mwh == pytest.approx(12 * 15)
    assert found.interval == (0, 1)
    assert found.matched_share == 0


def test_a_log_gentler_than_any_permitted_dispatch_has_no_saving():
    assert infer_v2(log_of([[10, 10]] * 12, forbidden_mw=[(5, 12)]), step_mw=5).saving_mwh is None


def test_periods_outside_the_tables_are_left_out_of_the_saving():
    found = infer_v2(log_of([[15, 15]] * 12 + [[30, 0]]), step_mw=5)
    assert found.compared.tolist() == [True] * 12 + [False]
    assert found.saving_mwh == pytest.approx(12 * 15)


def test_a_short_log_is_refused():
    with pytest.raises(ModelError, match="Only 3 periods"):
        infer_v2(log_of([[10, 10]] * 3), step_mw=5)
