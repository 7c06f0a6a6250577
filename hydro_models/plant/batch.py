"""Evaluate a batch of designs: size them once, then run them on any record at any prices."""

from collections.abc import Collection
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from hydro_models.arrays import Flags, Floats
from hydro_models.economics import ratio
from hydro_models.errors import ModelError
from hydro_models.plant import wording
from hydro_models.plant.built_metrics import built_metrics
from hydro_models.plant.cost_estimate import cost_cautions, cost_notices, investment_range
from hydro_models.plant.demand import firm_demand
from hydro_models.plant.evaluation import Evaluation, design_table
from hydro_models.plant.fields import Number, batch_size, each, of_design, stacked
from hydro_models.plant.finance import Economics, Output, interest_cautions, investment_items, money_metrics
from hydro_models.plant.geometry import Geometry, geometry_of
from hydro_models.plant.inflows import Flows, match_inflows, natural_means_m3s
from hydro_models.plant.limits import limit_table
from hydro_models.plant.load_factor import load_factor_metrics, water_limits
from hydro_models.plant.metric_catalogue import METRICS
from hydro_models.plant.prices import PriceBook
from hydro_models.plant.scheme import Operation, Scheme
from hydro_models.plant.sizing import Sizing, size_scheme
from hydro_models.plant.tunnel_size import local_diameters_m
from hydro_models.plant.turbine_table import turbine_cautions, turbine_table

if TYPE_CHECKING:
    from hydro_models.plant.packing import Packing
    from hydro_models.plant.simulation import Simulation

#: A limit that is met exactly must not be broken by rounding.
_ROUNDING = 1e-12


class Batch:
    """Designs that are sized and priced. `prepare` makes one.

    Args:
        scheme: The components. Any of their numbers may be an array with a value for each design.
        flows: Daily flows in m³/s, without gaps, with a column for each river; None with a load factor.
        operation: The firm demand, or a load factor.
        prices: The price book that construction costs come from.

    References:
        Elíasson and Ludvigsson (2012). Our model is in docs/methods/plant.md.
    """

    def __init__(
        self, scheme: Scheme, flows: "Flows | None", operation: Operation, prices: PriceBook
    ) -> None:
        if (flows is None) == (operation.load_factor is None):
            raise ModelError(
                "Energy comes from a flow record or from a load_factor. Give exactly one of them."
            )
        self.operation, self.prices = operation, prices
        self.size = batch_size(scheme, operation, prices)
        self._sizing = size_scheme(scheme, prices, self.size, flows)
        self._inflows = self._sizing.inflows
        self._demand = firm_demand(self._sizing, operation)
        self._built_metrics = built_metrics(self._sizing)
        self._warnings = wording.cautions(self._sizing, operation)
        self._warnings += cost_cautions(self._sizing, prices)
        if self.size == 1:
            self._warnings += turbine_cautions(self._sizing, 0)
        limits, self._limits = self._sizing.violations, self._sizing.limits
        if operation.load_factor is not None:
            water, unchecked = water_limits(self._sizing, operation.load_factor)
            limits = limits | {name: each(limit.measure, self.size) for name, limit in water.items()}
            self._limits = self._limits | water
            self._warnings += unchecked
        measures = stacked(limits.values(), self.size)
        self._violations = dict(zip(limits, np.where(abs(measures) < _ROUNDING, 0.0, measures), strict=True))

    @property
    def sizing(self) -> Sizing:
        """The network and hydraulics of the designs, for models that build on them."""
        return self._sizing

    @property
    def simulated_days(self) -> int:
        """The length of the record; 0 with a load factor."""
        return 0 if self._inflows is None else self._inflows.days

    @property
    def quantities(self) -> pd.DataFrame:
        """What each design takes to build, in columns "component: quantity"."""
        return design_table(
            {
                f"{component.name}: {name}": values
                for component, own in self._sizing.quantities.items()
                for name, values in own.items()
            },
            self.size,
        )

    @property
    def notices(self) -> tuple[str, ...]:
        """Labels for the assumed figures and stand-ins that these designs rest on."""
        return (
            *wording.notices(self._sizing, self.prices, self.operation),
            *cost_notices(self._sizing, self.prices),
        )

    def limits(self, design: int = 0) -> pd.DataFrame:
        """One design's technical limits by name: `value`, `low`, `high`, `unit`, `broken` and `text`."""
        return limit_table(self._violations, self._limits, self._checked(design))

    def turbines(self, design: int = 0) -> pd.DataFrame:
        """One design's sets of units, with their speed, their runners and whether their type `suits`."""
        return turbine_table(self._sizing, self._checked(design))

    def investment_range(self, economics: Economics | None = None, design: int = 0) -> tuple[float, float]:
        """One design's investment in millions, if the price book's costs are too high or too low.

        They are divided and multiplied by its `uncertainty_factor`. Own costs and obligations stay as given.
        """
        return investment_range(self._sizing, self.prices, economics or Economics(), self._checked(design))

    def describe(self) -> list[str]:
        """The way of the water, in sentences."""
        return wording.describe(self._sizing.network)

    def evaluate(
        self,
        economics: Economics | None = None,
        *,
        flows: "Flows | None" = None,
        firm_energy: bool = False,
        energy_gwh: Number | None = None,
        threads: int | None = None,
        only: Collection[str] | None = None,
    ) -> Evaluation:
        """Run and price every design.

        Args:
            economics: Prices of energy, interest and the other terms.
            flows: Another record to run on, in m³/s. Environmental flows stay those set by the first.
            firm_energy: Whether to add that metric, at the cost of 16 more runs.
            energy_gwh: Yearly energy that is sold as primary in place of the simulated output, to value a
                design by what it adds to a system.
            threads: How many cores to use. By default, all that numba may.
            only: The metrics to give, as far as the inputs allow them. By default all, which takes longer.

        Returns:
            The metrics, costs and limits of each design.
        """
        economics = economics or Economics()
        if batch_size(economics) not in (1, self.size):
            economics.refuse(f"its arrays need one value for each of the {self.size} design(s).")
        metrics, warnings = self._performance(flows, firm_energy, threads, economics, only)
        metrics |= self._built_metrics
        if "ghg_t_per_year" in metrics:
            metrics["ghg_g_per_kwh"] = ratio(metrics["ghg_t_per_year"], metrics["energy_gwh"])
        output = Output(
            metrics["capacity_mw"],
            metrics["primary_energy_gwh"],
            metrics["secondary_energy_gwh"],
            metrics["capacity_factor"],
            metrics.get("shortfall_gwh", 0.0),
            metrics.pop("worst_shortage_mw", 0.0),
            metrics.get("revenue"),
            economics.energy_price_per_kwh,
        )
        if energy_gwh is not None:
            output = Output(
                output.capacity_mw, each(energy_gwh, self.size), np.zeros(self.size), output.capacity_factor
            )
        if economics.tariff is not None and output.revenue is None:
            warnings.append(wording.NO_DAYS_FOR_TARIFF)
        costs = investment_items(self._sizing.costs, economics)
        money, accounts = money_metrics(
            each(sum(costs.values(), start=0.0), self.size), output, economics, only
        )
        metrics |= money
        ordered = {name: metrics[name] for name in METRICS if name in metrics} | metrics
        if only is not None:
            ordered = {name: values for name, values in ordered.items() if name in only}
        return Evaluation(
            design_table(ordered, self.size),
            design_table(self._violations, self.size),
            design_table(costs, self.size),
            (
                *self._warnings,
                *warnings,
                *wording.false_income(self._sizing.network, self.operation, economics),
                *interest_cautions(economics),
            ),
            accounts,
        )

    def estimate_firm_energy_gwh(self, mean_gwh: Floats, wanted: Flags) -> Floats:
        """A close estimate of each design's firm energy, from about three runs in place of 16.

        The runs start from its mean energy. A design that is not `wanted` gets only a rough figure.
        """
        from hydro_models.plant.firm_estimate import estimated_firm_energy_gwh

        return estimated_firm_energy_gwh(self._simulation(None, None), mean_gwh, wanted)

    def traces(self, design: int = 0, *, flows: "Flows | None" = None) -> pd.DataFrame:
        """Every day of one design. Levels are those of the morning, and storage that of the evening."""
        from hydro_models.plant.traces import trace_table

        simulation = self._simulation(flows, 1)
        traces, chosen = simulation.trace(self._demand, self._checked(design))
        return trace_table(traces, chosen, self._packing, design, simulation.inflows.dates)

    def natural_flows_m3s(self, design: int = 0) -> pd.DataFrame:
        """The river's daily flow at each reservoir and intake, as it would be without the scheme."""
        if self._inflows is None:
            raise ModelError("Natural flows need a flow record, in place of the load_factor.")
        network, design = self._sizing.network, self._checked(design)
        own = [
            daily * of_design(source.inflow_share, design)
            for source, daily in zip(network.sources, self._inflows.daily_m3s.T, strict=True)
        ]
        natural = natural_means_m3s(network, own, self._inflows.days)
        return pd.DataFrame({each.name: natural[each] for each in network.sources}, index=self._inflows.dates)

    def geometry(self, design: int = 0) -> Geometry:
        """The layout of one design."""
        return geometry_of(self._sizing, self._checked(design))

    def local_tunnel_diameters(self, economics: Economics, design: int = 0) -> dict[str, float]:
        """For each tunnel of a built station, the diameter that pays best if all else stays as it is.

        With a record, the hours in the formula are those at design flow that would lose as much energy.
        """
        design = self._checked(design)
        daily = None if self._inflows is None else self.traces(design)
        return local_diameters_m(self._sizing, daily, self.operation, self.prices, economics, design)

    def _checked(self, design: int) -> int:
        if not 0 <= design < self.size:
            raise ModelError(f"There is no design {design}. The batch has {self.size}, numbered from 0.")
        return design

    @cached_property
    def _packing(self) -> "Packing":
        # Imported here so that checking a study, or one with a load factor, does not load numba.
        from hydro_models.plant.packing import Packing

        assert self._inflows is not None
        return Packing(self._sizing, self._inflows)

    def _simulation(self, flows: "Flows | None", threads: int | None) -> "Simulation":
        if self._inflows is None:
            raise ModelError("Daily figures and firm energy need a flow record, in place of the load_factor.")
        if threads is not None and threads < 1:
            raise ModelError(f"threads is {threads}, but must be at least 1.")
        from hydro_models.plant.simulation import Simulation

        inflows = self._inflows if flows is None else match_inflows(flows, self._sizing.network)
        return Simulation(self._packing, inflows, self.operation, threads)

    def _performance(
        self,
        flows: "Flows | None",
        firm_energy: bool,
        threads: int | None,
        economics: Economics,
        only: Collection[str] | None,
    ) -> tuple[dict[str, Floats], list[str]]:
        if self.operation.load_factor is not None and flows is None and not firm_energy:
            return load_factor_metrics(self._sizing, self.operation.load_factor), []
        simulation = self._simulation(flows, threads)
        from hydro_models.plant.simulated_metrics import performance

        # The money rests on the revenue.
        only = None if only is None else {*only, "revenue"}
        return performance(simulation, self._demand, economics.tariff, firm_energy=firm_energy, only=only)


def prepare(
    scheme: Scheme,
    flows: "Flows | None" = None,
    *,
    operation: Operation | None = None,
    prices: PriceBook | None = None,
) -> Batch:
    """Size and price the designs that a scheme describes.

    Args:
        scheme: The components. Any of their numbers may be an array with a value for each design.
        flows: Daily flows in m³/s, without gaps, with a column for each river; None with a load factor.
        operation: The firm demand, or a load factor.
        prices: The price book that construction costs come from.

    Returns:
        A batch that can be run on any record and at any energy prices.

    References:
        Elíasson and Ludvigsson (2012), Optimizing the design of hydropower stations.
    """
    return Batch(scheme, flows, operation or Operation(), prices or PriceBook())


def evaluate(
    scheme: Scheme,
    flows: "Flows | None" = None,
    *,
    operation: Operation | None = None,
    prices: PriceBook | None = None,
    economics: Economics | None = None,
    firm_energy: bool = False,
) -> Evaluation:
    """Size, run and price the designs that a scheme describes.

    Args:
        scheme: The components. Any of their numbers may be an array with a value for each design.
        flows: Daily flows in m³/s, without gaps, with a column for each river; None with a load factor.
        operation: The firm demand, or a load factor.
        prices: The price book that construction costs come from.
        economics: Energy prices, interest and the owner's costs.
        firm_energy: Whether to find `firm_energy_gwh` too, at the cost of 16 more runs.

    Returns:
        The metrics, broken limits and costs of each design.

    References:
        Elíasson and Ludvigsson (2012), Optimizing the design of hydropower stations.

    Examples:
        >>> from hydro_models import plant
        >>> flows = pd.Series(30.0, index=pd.date_range("2001-01-01", "2001-12-31"))
        >>> weir = plant.Intake(name="weir", level_m=12)
        >>> station = plant.Powerhouse(name="hall", turbine="kaplan", design_flow_m3s=30, tailwater_level_m=0)
        >>> result = plant.evaluate(plant.Scheme(components=(weir, station)), flows)
        >>> round(float(result.metrics["capacity_factor"][0]), 2)  # units are down on 2 % of days
        0.98
    """
    return prepare(scheme, flows, operation=operation, prices=prices).evaluate(
        economics, firm_energy=firm_energy
    )
