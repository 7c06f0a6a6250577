"""The economic formulas against the tables of the two papers."""

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from hydro_models import economics
from hydro_models.errors import ModelError

TERMS = {"interest_rate": 0.06, "lifetime_years": 40, "upkeep_share": 0.008}


def test_annuity_factor_is_the_sum_of_discounted_years():
    assert economics.annuity_factor(0.06, 40) == pytest.approx(sum(1.06**-t for t in range(1, 41)))
    assert economics.annuity_factor(0, 40) == 40


@pytest.mark.parametrize(
    ("investment", "energy", "printed"),
    [(355, 1259, 0.021), (283, 879, 0.024), (237, 735, 0.024), (245, 655, 0.028), (328, 1259, 0.019)],
)
def test_eliasson_table_3_break_even_prices(investment, energy, printed):
    price = economics.break_even_price(investment, energy, **TERMS)
    assert round(float(price), 3) == printed
    assert economics.net_present_value(investment, energy, price, **TERMS) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("energy", "billions", "printed"),
    [
        (1300, 22.91, 13.44),
        (1150, 19.92, 12.28),
        (1278, 21.96, 13.86),
        (1159, 22.78, 9.36),
        (1300, 24.40, 11.78),
        (1149, 22.18, 9.72),
        (1325, 24.91, 11.97),
    ],
)
def test_eliasson_tables_4_and_6_profits_at_two_kronur(energy, billions, printed):
    profit = economics.net_present_value(billions * 1e3, energy, 2.0, **TERMS) / 1e3
    assert profit == pytest.approx(printed, abs=0.02)


def test_eliasson_eighth_profit_fits_1150_gwh_and_not_the_printed_1159():
    profits = economics.net_present_value(21_160, [1150, 1159], 2.0, **TERMS) / 1e3
    assert profits == pytest.approx([10.90, 11.17], abs=0.005)


def test_eliasson_example_1_is_the_least_yearly_cost_of_a_tunnel():
    def yearly_cost_per_m(area):
        loss = (40 / area) ** 2 / (45**2 * 0.27 * area**0.5)
        return 7148 * 0.03 * 0.9 * 9.81 * 40 * loss + 120 * 0.0744615 * area

    area = economics.optimal_tunnel_area_m2(
        flow_m3s=40,
        hours_per_year=7148,
        price_per_kwh=0.03,
        cost_per_m3=120,
        yearly_charge=economics.yearly_charge(**TERMS),
        efficiency=0.9,
        chezy=45,
        shape_factor=0.27,
    )
    assert area == pytest.approx(23.4028, abs=1e-4)
    assert area == pytest.approx(minimize_scalar(yearly_cost_per_m, bounds=(5, 80)).x, abs=1e-4)


def test_marginal_cost_and_price_are_each_others_inverse():
    assert economics.marginal_cost_at_price(0.03, **TERMS) == pytest.approx(0.03 / 0.0744615)
    assert economics.price_at_marginal_cost(0.4, **TERMS) == pytest.approx(0.4 * 0.0744615)


def test_load_factor_energy_and_capacity_cost_of_table_3():
    energy = economics.load_factor_energy_gwh([176, 123, 103, 92], 0.816)
    assert energy == pytest.approx([1259, 879, 735, 655], rel=0.0041)
    assert economics.capacity_cost(283, 123) == pytest.approx(2.30, abs=0.005)


@pytest.mark.parametrize("rate", [-0.3, -0.01, 0.0, 0.06, 2.5])
def test_internal_rate_of_return_recovers_the_rate(rate):
    investment = sum(10 / (1 + rate) ** t for t in range(1, 21))
    found = economics.internal_rate_of_return(investment, 10, lifetime_years=20)
    assert found == pytest.approx(rate, abs=1e-9)


def test_what_is_undefined_is_nan():
    assert np.isnan(economics.internal_rate_of_return([100, 100, 0], [0, -1, 5], lifetime_years=20)).all()
    assert np.isnan(economics.break_even_price(100, 0, **TERMS))


def test_shchavelev_equation_1():
    assert economics.discounted_costs([100, 200, 150], [0, 0, 12]) == pytest.approx(69.9168)
    earlier = economics.discounted_costs([100, 200, 150], [0, 0, 12], base_year=1)
    assert earlier == pytest.approx(69.9168 / 1.08**2)


def test_only_the_increments_of_outlays_count():
    costs = economics.discounted_costs([[0, 0, 0], [100, 200, 150]], [[5, 12, 12], [0, 0, 12]])
    assert costs == pytest.approx([5 * 1.08**2 + 7 * 1.08, 69.9168])


def test_fuel_works_are_added_and_other_users_and_land_deducted():
    costs = economics.discounted_costs(
        [100, 100],
        0,
        fuel_supply=[30, 0],
        fuel_transport=[0, 20],
        other_users_shares=[10, 0],
        land_credit=[0, 5],
    )
    assert costs == pytest.approx(0.12 * (120 * 1.08 + 115))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: economics.annuity_factor(6, 40), "interest_rate is 6.*0.06 for 6 %"),
        (lambda: economics.annuity_factor(0.06, 0), "lifetime_years is 0"),
        (lambda: economics.break_even_price(np.nan, 1, **TERMS), "investment is nan"),
        (lambda: economics.discounted_costs([1, 2], [1, 2, 3]), "outlays covers 3"),
        (lambda: economics.discounted_costs([1, 2], 0, land_credit=5), "land_credit covers 1"),
        (lambda: economics.discounted_costs([], []), "empty"),
    ],
)
def test_senseless_input_is_refused(call, words):
    with pytest.raises(ModelError, match=words):
        call()
