"""Small design studies, and the functions that write and solve them."""

import math
import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd

from studies.kinds.design.inputs import read_inputs
from studies.kinds.design.model import DesignModel
from studies.kinds.design.solve import solve
from studies.kinds.running import open_study

SMALL_SEARCH = "[search]\npopulation = 24\ngenerations = 8\nkeep = 20\n"

#: A storage plant on six years of a seasonal river, with two objectives.
STORAGE_PLANT = """
format = 1
kind = "design"
flow = "flow.csv"

[components.lake]
kind = "reservoir"
full_level_m = { min = 305, max = 330 }
minimum_level_m = 302
table = { level_m = [300, 315, 335], area_km2 = [0, 4, 9] }

[components.dam]
kind = "dam"
valley_level_m = [295, 345]
valley_width_m = [50, 700]

[components.tunnel]
kind = "tunnel"
length_m = 4000
diameter_m = 3.5

[components.shaft]
kind = "shaft"
length_m = 220
diameter_m = 1.9

[components.station]
kind = "powerhouse"
design_flow_m3s = { min = 8, max = 40 }
units = 2

[components.sea]
kind = "outfall"
level_m = 100

[operation]
firm_demand_gwh = 120

[economics]
energy_price_per_kwh = 0.06

[criteria]
investment = "min"
energy_gwh = "max"
"""
FIXED_PLANT = STORAGE_PLANT.replace("{ min = 305, max = 330 }", "320").replace("{ min = 8, max = 40 }", "20")

#: 100 m of head and 90 % efficiency at any flow up to 10 m3/s, so 7.7395 GWh a year for each m3/s.
ON_A_CURVE = """
format = 2
kind = "design"
flow_duration = { exceeded_percent = [0, 50, 100], flow_m3s = [40, 10, 2.5] }
components.weir = { kind = "intake", level_m = 100 }
components.pipe = { kind = "penstock", length_m = 101, diameter_m = 6 }
criteria.energy_gwh = "max"

[components.station]
kind = "powerhouse"
design_flow_m3s = 10
tailwater_level_m = 0
generator_efficiency = 1
forced_outage_rate = 0
efficiency = { flow_share = [0.1, 1], efficiency = [0.9, 0.9] }
"""


def write_study(folder, text, name="study.toml"):
    """Write a study beside a record of six water years with a mean near 15 m3/s."""
    folder.mkdir(exist_ok=True)
    dates = pd.date_range("2000-10-01", "2006-09-30", name="date")
    days = np.arange(len(dates))
    flows = 15 + 9 * np.sin(2 * np.pi * days / 365.25) + 2 * np.sin(days / 200)
    pd.Series(flows, dates, name="flow (m3/s)").round(3).to_csv(folder / "flow.csv")
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def field_case(name, folder):
    """A copy of one of the small cases in field/, with the synthetic records beside it."""
    cases = Path(__file__).parent / "field"
    for record in cases.glob("*.csv"):
        shutil.copy(record, folder)
    (study,) = cases.glob(f"{name}*.toml")
    return Path(shutil.copy(study, folder))


def solved(path, **options):
    return solve_study(*open_study(path, **options))


def search_problem(path):
    """A study's inputs, and the problem that its run would search."""
    inputs = read_inputs(*open_study(path))
    return inputs, inputs.problem(inputs.search_model(DesignModel(inputs.site)))


def without_table(text, name):
    """A study's text without a table and its subtables."""
    return re.sub(rf"(?ms)^\[{name}[\].].*?(?=^\[|\Z)", "", text)


def edit(path, *, drop=(), add="", replace=()):
    """Change a study in place: drop tables, replace pairs of texts, and add tables at the end."""
    text = path.read_text("utf-8")
    for name in drop:
        text = without_table(text, name)
    for old, new in replace:
        assert old in text
        text = text.replace(old, new)
    path.write_text(f"{text}\n{add}", encoding="utf-8")
    return path


def for_firm_energy(study):
    """Put firm energy in the place of mean energy, in a copy of the demo and in its experts' table."""
    experts = study.with_name("experts.csv")
    experts.write_text(experts.read_text("utf-8").replace("energy_gwh", "firm_energy_gwh"), encoding="utf-8")
    return edit(study, replace=[('\nenergy_gwh = "max"', '\nfirm_energy_gwh = "max"')])


class SimplePlant:
    """A weir, a tunnel and a station, whose most profitable design is known on paper.

    With level H, flow Q and diameter D, energy is E = e Q (H - k Q^2 / D^(16/3)) by Manning's formula, and
    investment is C = cH H^8 + cD D^2 + cQ Q^2. Profit is p AF E - (1 + v AF) C. The three cost coefficients
    are solved from dC/dx = J dE/dx, so that the optimum lies at the H, Q and D chosen here.
    """

    level_m, flow_m3s, diameter_m = 543.0, 40.0, 4.0
    price, length_m, manning_n = 0.03, 10_000, 0.016
    annuity = (1 - 1.06**-40) / 0.06
    marginal_cost = price / (1 / annuity + 0.008)
    e = 9.81 * 0.9 * 0.8 * 8760 / 1e6
    k = manning_n**2 * length_m * 4 ** (10 / 3) / math.pi**2
    loss_m = k * flow_m3s**2 / diameter_m ** (16 / 3)
    energy_gwh = e * flow_m3s * (level_m - loss_m)
    level_cost = marginal_cost * e * flow_m3s / (8 * level_m**7)
    tunnel_cost = marginal_cost * e * flow_m3s * loss_m * 16 / 3 / (2 * diameter_m**2)
    station_cost = marginal_cost * e * (level_m - 3 * loss_m) / (2 * flow_m3s)
    investment = level_cost * level_m**8 + tunnel_cost * diameter_m**2 + station_cost * flow_m3s**2
    npv = price * annuity * energy_gwh - (1 + 0.008 * annuity) * investment

    study = f"""
format = 1
kind = "design"

[components.weir]
kind = "intake"
level_m = {{ min = 450, max = 640 }}
mean_inflow_m3s = 100
cost = {{ coefficient = {level_cost!r}, exponents.level_m = 8, valid.level_m = [450, 640] }}

[components.tunnel]
kind = "tunnel"
length_m = {length_m}
manning_n = {manning_n}
local_loss_share = 0
diameter_m = {{ min = 2, max = 7 }}
cost = {{ coefficient = {tunnel_cost!r}, exponents.diameter_m = 2, valid.diameter_m = [2, 7] }}

[components.station]
kind = "powerhouse"
design_flow_m3s = {{ min = 10, max = 70 }}
generator_efficiency = 1
forced_outage_rate = 0
efficiency = {{ flow_share = [0.2, 1], efficiency = [0.9, 0.9] }}
cost = {{ coefficient = {station_cost!r}, exponents.design_flow_m3s = 2, valid.design_flow_m3s = [10, 70] }}

[components.sea]
kind = "outfall"
level_m = 0

[operation]
load_factor = 0.8

[economics]
energy_price_per_kwh = {price}
owners_costs = {{}}

[criteria]
npv = "max"
"""


def solve_study(study, context, **options):
    return solve(read_inputs(study, context), context, **options)
