"""Systems small enough to solve on paper, and random ones that are not."""

import numpy as np

from hydro_models.plant.levels import LevelTable
from hydro_models.system import Area, Inflows, Line, Market, PowerSystem, Reservoir, Station, Unit

MARKET = Market(firm_price_per_kwh=0.03, shortage_price_per_kwh=1.0)
#: At this head and an efficiency of 1, one GL makes one GWh.
UNIT_HEAD_M = 3600 / 9.81
#: Five steps of 73 days, and the power that makes one GWh in one of them.
FIFTHS = (73,) * 5
MW_PER_GWH = 1000 / (73 * 24)


def station(name, gwh_per_step=1000.0, *, area="A", **keys):
    return Station(
        name=name, area=area, power_mw=gwh_per_step * MW_PER_GWH, head_m=UNIT_HEAD_M, efficiency=1.0, **keys
    )


def unit(name, gwh_per_step, cost, *, area="A"):
    return Unit(name=name, area=area, power_mw=gwh_per_step * MW_PER_GWH, cost_per_kwh=cost)


def one_area(*, market=MARKET, **parts):
    return PowerSystem(areas=(Area(name="A"),), market=market, **parts)


def inflows_gl(**rivers):
    """From each river's GL by [year][step]."""
    volumes = np.stack([np.array(years, dtype=float) for years in rivers.values()], axis=-1)
    return Inflows(rivers=tuple(rivers), flow_m3s=volumes / (73 * 0.0864), step_days=FIFTHS, start_month=1)


def random_inflows(seed, years=6):
    random = np.random.default_rng(seed)
    season = np.exp(np.sin(np.arange(52)[:, None] / 52 * 2 * np.pi + [0, 2, 4]))
    flows = 15 * season * random.lognormal(0, 0.25, (years, 1, 3)) * random.lognormal(0, 0.4, (years, 52, 3))
    return Inflows(rivers=("a", "b", "c"), flow_m3s=flows, step_days=(7,) * 51 + (8,))


def random_system(seed, *, line_mw=1e5):
    """Ten sites in random trees, with reservoirs in series and side by side, and a load to suit them."""
    random = np.random.default_rng(seed)
    areas = ("A", "B", "C")
    reservoirs, stations = [], []
    for place in range(10):
        below = place + int(random.integers(1, 4))
        site = {
            "name": f"site {place}",
            "to": f"site {below}" if below < 10 and random.random() < 0.9 else None,
            "inflow": {"abc"[random.integers(3)]: random.uniform(0.1, 1)},
            "minimum_flow_m3s": random.choice([0, 0, 2, 8]),
        }
        feeding = [one for one in reservoirs if one.to == site["name"]]
        if place == 0 or (place < 8 and random.random() < 0.4):
            levels = LevelTable(level_m=(100, 120, 130), volume_gl=(50, 250, 500))
            reservoirs.append(Reservoir(storage_gl=random.uniform(5, 400), levels=levels, **site))
        else:
            head = {"tailwater_m": 20.0} if len(feeding) == 1 else {"head_m": random.uniform(20, 200)}
            stations.append(Station(area=areas[place % 3], power_mw=random.uniform(10, 90), **head, **site))
    system = PowerSystem(
        areas=tuple(Area(name=name, load_shape=tuple(random.uniform(0.8, 1.2, 12))) for name in areas),
        market=Market(
            firm_price_per_kwh=0.03,
            shortage_price_per_kwh=0.5,
            secondary_share=0.1,
            secondary_price_per_kwh=0.02,
        ),
        reservoirs=tuple(reservoirs),
        stations=tuple(stations),
        units=(
            Unit(name="steam", area="A", power_mw=20, kind="geothermal"),
            Unit(name="gas", area="B", power_mw=15, cost_per_kwh=0.08),
            Unit(name="oil", area="C", power_mw=10, cost_per_kwh=0.15),
        ),
        lines=tuple(
            Line(name=start + end, start=start, end=end, capacity_mw=line_mw, reactance=random.uniform(1, 3))
            for start, end in ("AB", "BC", "AC")
        ),
    )
    return system, random.uniform(0.4, 0.8) * 8.76 * (20 + sum(one.power_mw for one in stations))
