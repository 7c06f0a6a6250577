"""Step 4 of the method: energy capacity, E_s = L*(S + s) - L*(S)."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from hydro_models.system.inflows import Inflows
from hydro_models.system.maximum_load import MaximumLoad, maximum_load
from hydro_models.system.parts import Station, Unit
from hydro_models.system.power_system import PowerSystem

#: A curve has reached its plateau where it is within this share of its highest point.
PLATEAU_SHARE = 0.02


@dataclass(frozen=True)
class EnergyCapacity:
    """What a project adds. Energies are in GWh a year."""

    gwh: float
    #: L* of the system with the project.
    max_load_gwh: float
    held_by_minimum: bool
    #: What the project's own stations and units generate at that load.
    production_gwh: float
    #: L* of the project with nothing else to lean on, or None if it generates nothing itself.
    alone_gwh: float | None
    warnings: tuple[str, ...]


def energy_capacity(
    system: PowerSystem,
    inflows: Inflows,
    project: Collection[str],
    *,
    years: int = 3,
    base_gwh: float | None = None,
) -> EnergyCapacity:
    """The energy capacity of the parts of `system` named in `project`.

    `base_gwh` is L*(S). It is by default that of the system without those parts; give it to save the work
    along a curve, or to value an enlargement against the system as it stands.
    """
    if base_gwh is None:
        base_gwh = maximum_load(system.without(project), inflows, years=years).load_gwh
    return capacity_at(maximum_load(system, inflows, years=years), project, base_gwh)


def capacity_at(best: MaximumLoad, project: Collection[str], base_gwh: float) -> EnergyCapacity:
    """The energy capacity of a project in a system whose L* has been found."""
    operation = best.operation
    system, inflows = operation.network.system, operation.network.inflows
    generates = any(isinstance(system.part(name), Station | Unit) for name in project)
    alone = maximum_load(system.alone(project), inflows, years=operation.years) if generates else None
    return EnergyCapacity(
        gwh=best.load_gwh - base_gwh,
        max_load_gwh=best.load_gwh,
        held_by_minimum=best.held_by_minimum,
        production_gwh=sum(operation.production_gwh(name) for name in set(project)),
        alone_gwh=None if alone is None else alone.load_gwh,
        warnings=operation.values.warnings,
    )


def plateau(sizes: Sequence[float], gwh: Sequence[float]) -> float | None:
    """The smallest size beyond which more adds under 2 %, or None if the curve still rises at its end."""
    order = np.argsort(sizes)
    energies = np.asarray(gwh, dtype=float)[order]
    first = int(np.argmax(energies >= energies.max() - PLATEAU_SHARE * abs(energies.max())))
    return None if first == len(order) - 1 else float(sizes[order[first]])
