"""Hydropower schemes: their components, daily simulation, costs and metrics."""

from hydro_models.plant.batch import Batch, Evaluation, evaluate, prepare
from hydro_models.plant.components import (
    COMPONENT_KINDS,
    Canal,
    Component,
    Conduit,
    Dam,
    Duty,
    Intake,
    Outfall,
    Penstock,
    Powerhouse,
    PressureShaft,
    Reservoir,
    Structure,
    Tunnel,
    Works,
    register_component,
)
from hydro_models.plant.cost_curves import CostTable, PowerLaw
from hydro_models.plant.environment import EnvironmentalFlow
from hydro_models.plant.finance import Economics
from hydro_models.plant.levels import LevelTable
from hydro_models.plant.metrics import DELIVERY_METRICS, METRICS, Metric, describe_metric
from hydro_models.plant.prices import PriceBook
from hydro_models.plant.scheme import Operation, Point, Scheme
from hydro_models.plant.turbines import EfficiencyTable, SmoothnessTable

__all__ = [
    "COMPONENT_KINDS",
    "DELIVERY_METRICS",
    "METRICS",
    "Batch",
    "Canal",
    "Component",
    "Conduit",
    "CostTable",
    "Dam",
    "Duty",
    "Economics",
    "EfficiencyTable",
    "EnvironmentalFlow",
    "Evaluation",
    "Intake",
    "LevelTable",
    "Metric",
    "Operation",
    "Outfall",
    "Penstock",
    "Point",
    "PowerLaw",
    "Powerhouse",
    "PressureShaft",
    "PriceBook",
    "Reservoir",
    "Scheme",
    "SmoothnessTable",
    "Structure",
    "Tunnel",
    "Works",
    "describe_metric",
    "evaluate",
    "prepare",
    "register_component",
]
