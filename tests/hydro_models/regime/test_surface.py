import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.spatial import Delaunay

from hydro_models.errors import ModelError
from hydro_models.regime.surface import Surface

NAN = np.nan
RAGGED = Surface.from_grid([100, 120], [10, 20, 30, 40], [[1, 2, 3, NAN], [NAN, 4, 5, 6]])


def test_a_ragged_grid_keeps_its_values_and_blends_between_heads():
    assert RAGGED([100, 100, 120, 110, 105], [10, 30, 40, 25, 20]) == pytest.approx([1, 3, 6, 3.5, 2.5])


def test_the_envelope_of_a_ragged_grid_joins_the_ends_of_its_rows():
    # The values lie on the plane P/10 + (H - 100)/10, which the wedges must continue.
    assert RAGGED(110, [15, 17, 33, 35]) == pytest.approx([2.5, 2.7, 4.3, 4.5])
    assert np.isnan(RAGGED([110, 110, 100, 99.9, 120.1], [14.9, 35.1, 31, 20, 20])).all()


def test_a_head_margin_takes_the_nearest_tested_head():
    assert RAGGED([98, 122, 123], 20, head_margin_m=2) == pytest.approx([2, 4, NAN], nan_ok=True)


def test_scattered_points_reproduce_a_plane_inside_their_hull_only():
    head, power = np.array([100, 101, 119, 120, 111.0]), np.array([10, 39, 12, 40, 27.0])
    surface = Surface(head, power, 2 * head - power)
    assert not surface.is_grid
    assert surface([105, 115], [20, 33]) == pytest.approx([190, 197])
    assert np.isnan(surface([100, 119], [30, 10])).all()


#: One test, during which the head wanders. Its rough zone is at 30 MW.
WANDER_M = np.array([-0.4, 0.3, 0.1, -0.1, 0.4, -0.3])
TEST_MW, TEST_VIBRATION = np.arange(10.0, 61, 10), np.array([1, 2, 6, 2, 1, 1.0])


@pytest.mark.parametrize("heads_m", [[100], [100, 120], [100, 110, 120], [*range(100, 106)]])
def test_a_rough_zone_is_seen_at_every_head_although_the_head_wandered(heads_m):
    runs = len(heads_m)
    head = np.add.outer(heads_m, WANDER_M)
    surface = Surface(head, np.tile(TEST_MW, runs), np.tile(TEST_VIBRATION, runs))
    everywhere = np.linspace(99.7, heads_m[-1] + 0.3, 200)
    assert surface(everywhere, 30) == pytest.approx(6, abs=0.2)
    assert surface(99.7, [25, 35]) == pytest.approx([4, 4])


def test_a_narrow_rough_zone_is_seen_between_two_tests_of_many_points():
    power = np.arange(10.0, 61, 2)
    wander = np.where(power == 30, 0.4, -0.4)
    surface = Surface([*(100 - wander), *(130 + wander)], [*power, *(power + 0.1)], [*(wander > 0)] * 2)
    assert (surface(np.linspace(100, 130, 61), 30.05) > 0.97).all()


def test_heads_logged_to_the_metre_do_not_split_one_test_into_two_rows():
    surface = Surface([100, 101, 101, 100, 101, 100], TEST_MW, TEST_VIBRATION)
    assert surface([100, 101], 30) == pytest.approx([6, 6])


def test_a_head_margin_carries_scattered_points_over_their_whole_range_of_power():
    surface = Surface(100 + WANDER_M, TEST_MW, TEST_VIBRATION)
    assert surface([[98], [102]], TEST_MW, head_margin_m=3) == pytest.approx(np.tile(TEST_VIBRATION, (2, 1)))
    assert np.isnan(surface([96, 104, 100, 100], [30, 30, 9, 61], head_margin_m=3)).all()


@given(st.integers(0, 10_000))
def test_scattered_points_are_known_exactly_within_their_convex_hull(seed):
    rng = np.random.default_rng(seed)
    points, asked = rng.integers(100, 110, (12, 2)), rng.uniform(99, 111, (300, 2))
    surface = Surface(*points.T, rng.random(12))
    assume(not surface.is_grid)
    assert (~np.isnan(surface(*asked.T)) == (Delaunay(points).find_simplex(asked) >= 0)).all()
    assert surface(surface.head_m, surface.power_mw) == pytest.approx(surface.values)


def test_one_tested_head_holds_at_that_head_only():
    surface = Surface([170] * 3, [10, 20, 30], [1, 2, 3])
    assert surface([170, 171], 25) == pytest.approx([2.5, NAN], nan_ok=True)


def test_a_step_is_followed_without_ringing():
    surface = Surface([100] * 6, [10, 20, 30, 40, 50, 60], [1, 1, 1, 9, 9, 9])
    values = surface(100, np.arange(10, 61))
    assert values[:21] == pytest.approx(1)
    assert values[30:] == pytest.approx(9)
    assert (np.diff(values) >= -1e-12).all()


@given(st.integers(0, 10_000), st.booleans())
def test_interpolation_keeps_the_points_and_never_overshoots(seed, scattered):
    rng = np.random.default_rng(seed)
    if scattered:
        surface = Surface(rng.uniform(100, 120, 15), rng.uniform(10, 60, 15), rng.random(15))
    else:
        cells = rng.random((3, 6))
        cells[:, [0, 1, 5]] = np.where(rng.random((3, 3)) < 0.4, NAN, cells[:, [0, 1, 5]])
        surface = Surface.from_grid([100, 104, 120], np.arange(10, 61, 10), cells)
    assert surface(surface.head_m, surface.power_mw) == pytest.approx(surface.values)
    values = surface(np.linspace(100, 120, 31)[:, None], np.linspace(10, 60, 77))
    assert surface.values.min() - 1e-12 <= np.nanmin(values)
    assert np.nanmax(values) <= surface.values.max() + 1e-12


def test_repeated_points_are_averaged():
    surface = Surface([100, 100, 100], [10, 10, 20], [1, 3, 5])
    assert (surface(100, 10), surface.repeated_points) == (2, 1)


@pytest.mark.parametrize(
    ("points", "message"),
    [
        (([100], [10], [1]), "at least two"),
        (([100, 110], [10, 20], [1, np.inf]), "value inf"),
        (([100, 110], [-10, 20], [1, 2]), "power -10 MW"),
        (([100, 110, 120], [10, 20, 30], [1, 2, 3]), "on one line"),
        (([100, 110], [10, 20], [1]), "differ in number"),
    ],
)
def test_unusable_points_are_refused(points, message):
    with pytest.raises(ModelError, match=message):
        Surface(*points)
