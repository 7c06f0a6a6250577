"""A whole power system: water values, simulation, maximum load and the energy capacity of a project.

After Landsvirkjun, "Design of new hydroelectric power projects in Iceland". Water is in GL, energy in GWh,
prices are per kWh and sums of money in millions, so that GWh times a price is a sum of money.
"""

from hydro_models.system.capacity import energy_capacity
from hydro_models.system.inflows import Inflows
from hydro_models.system.maximum_load import maximum_load
from hydro_models.system.parts import Area, Line, Market, Reservoir, Station, Unit
from hydro_models.system.power_system import PowerSystem
from hydro_models.system.simulation import simulate
from hydro_models.system.water_values import water_values

__all__ = [
    "Area",
    "Inflows",
    "Line",
    "Market",
    "PowerSystem",
    "Reservoir",
    "Station",
    "Unit",
    "energy_capacity",
    "maximum_load",
    "simulate",
    "water_values",
]
