import numpy as np
import pytest

from hydro_models.errors import ModelError
from hydro_models.regime.integral import integral_characteristic, integral_index
from hydro_models.regime.station import Characteristic, Index, Station, Unit
from hydro_models.regime.surface import Surface
from tests.hydro_models.regime.stations import tabled

POWERS = [10, 20, 30]
# Loss per MW is 1, 0.25 and 0.6, so l_eta is 0, 1 and 8/15.
EFFICIENCY = [0.5, 0.8, 0.625]


def station_of(kind, **options):
    return Station([Unit("A", kind)], **options)


def test_scores_and_the_integral_index_worked_on_paper():
    kind = tabled(POWERS, EFFICIENCY, [5, 3, 1])
    points = station_of(kind).at(kind, 110, POWERS)
    assert points.l_eta == pytest.approx([0, 1, 8 / 15])
    assert points.l_m == pytest.approx([0, 0.5, 1])
    assert integral_index(points.l_eta, points.l_m, 0.5) == pytest.approx([0, 0.75, 23 / 30])


def test_unlike_units_are_scored_on_one_scale():
    calm, rough = tabled(POWERS, EFFICIENCY, [3, 2, 1]), tabled(POWERS, EFFICIENCY, [9, 5, 3])
    station = Station([Unit("A", calm), Unit("B", rough)])
    assert station.at(calm, 100, POWERS).l_m == pytest.approx([0.75, 0.875, 1])


def test_points_below_the_least_power_do_not_stretch_the_scale():
    kind = tabled([0, 1, *POWERS], [0, 0.05, *EFFICIENCY], [40, 30, 5, 3, 1], min_power_mw=10)
    station = station_of(kind)
    assert station.loss_scale == pytest.approx((0.25, 1))
    assert station.index_scales["vibration"] == (1, 5)


@pytest.mark.parametrize(("combine", "expected"), [("mean", [0.25, 0.375, 0.875]), ("worst", [0, 0, 0.5])])
def test_further_indices_join_vibration(combine, expected):
    base = tabled(POWERS, EFFICIENCY, [5, 3, 1])
    margin = Surface.from_grid([100, 120], POWERS, [[4, 2, 3]] * 2)
    kind = Characteristic(base.efficiency, {**base.indices, "margin": margin})
    indices = {"vibration": Index(weight=3), "margin": Index(higher_is_better=True, limit=3)}
    points = station_of(kind, indices=indices, combine=combine).at(kind, 100, POWERS)
    assert points.l_m == pytest.approx(expected)
    assert points.allowed.tolist() == [True, False, True]


def test_limits_make_forbidden_zones():
    kind = tabled(POWERS, EFFICIENCY, [5, 3, 1], max_power_mw=28, forbidden_mw=[(20, 24)])
    station = station_of(kind, indices={"vibration": Index(limit=4)})
    power = np.arange(0, 35)
    assert power[station.at(kind, 100, power).allowed].tolist() == [*range(15, 21), *range(24, 29)]


def test_a_quantity_that_never_varies_scores_one():
    kind = tabled(POWERS, [0.9] * 3, [2] * 3)
    points = station_of(kind).at(kind, 107, 17)
    assert (points.l_eta, points.l_m) == pytest.approx((1, 1))


def test_two_optimal_zones_as_in_the_paper():
    # Shchavelev and Fedorov 1988, figure 3: one zone of best efficiency and one of least vibration.
    kind = tabled([10, 20, 30, 40, 50], [0.5, 0.8, 0.625, 0.625, 0.5], [5, 3, 5, 1, 5])
    station = station_of(kind)
    zones = integral_characteristic(station, kind, 0.5).optimal_zones()
    assert zones["power_mw"].tolist() == pytest.approx([40, 20])
    assert zones["peak_e"].tolist() == pytest.approx([23 / 30, 0.75])
    assert zones[["head_from_m", "head_to_m"]].to_numpy().tolist() == [[100, 120]] * 2
    assert integral_characteristic(station, kind, 0).optimal_zones()["power_mw"].tolist() == [20]


def test_the_span_of_a_slanting_zone_is_that_at_its_peak():
    # A ridge from 20 MW at 100 m to 21 MW at 120 m. At 100 m E falls by 0.02 within 0.5 MW of it.
    powers = np.arange(0.0, 26)
    vibration = [1 + 0.04 * np.abs(powers - 20), 1.001 + 0.04 * np.abs(powers - 21)]
    efficiency = Surface.from_grid([100, 120], powers, np.full((2, 26), 0.9))
    kind = Characteristic(efficiency, {"vibration": Surface.from_grid([100, 120], powers, vibration)})
    station = station_of(kind, indices={"vibration": Index(best=1, worst=2)})
    (zone,) = integral_characteristic(station, kind, 1).optimal_zones().itertuples()
    assert (zone.head_m, zone.head_to_m) == (100, 120)
    assert (zone.power_from_mw, zone.power_to_mw) == pytest.approx((19.5, 20.5), abs=0.11)


def test_a_forbidden_peak_is_no_optimal_zone():
    kind = tabled(POWERS, [0.6, 0.8, 0.5], [1, 1, 1], forbidden_mw=[(15, 29)])
    zones = integral_characteristic(station_of(kind), kind, 0).optimal_zones()
    assert zones["power_mw"].tolist() == pytest.approx([15])


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: tabled(POWERS, [50, 80, 60], [1, 2, 3]), "100 m and 10 MW is 50"),
        (lambda: tabled(POWERS, [0, 0.8, 0.6], [1, 2, 3]), "10 MW is 0"),
        (lambda: tabled(POWERS, EFFICIENCY, [1, 2, 3], forbidden_mw=[(9, 3)]), "does not rise"),
        (lambda: station_of(tabled(POWERS, EFFICIENCY, [1, 2, 3], min_power_mw=40)), "in common"),
        (lambda: Station([]), "at least one unit"),
        (
            lambda: station_of(tabled(POWERS, EFFICIENCY, [1, 2, 3]), indices={"vibration": Index(best=5)}),
            "no better than worst",
        ),
    ],
)
def test_senseless_stations_are_refused(build, message):
    with pytest.raises(ModelError, match=message):
        build()
