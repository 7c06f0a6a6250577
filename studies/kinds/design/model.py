"""The model that the search asks: a table of designs in, a table of metrics out."""

import time
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from hydro_models.plant import Batch, Economics, Evaluation, prepare
from hydro_models.plant.evaluation import column_index
from hydro_models.plant.inflows import CheckedFlows
from mcda.search import Constraint
from studies.kinds.design.goals import ENERGY_CAPACITY, RESOURCE_VALUE
from studies.kinds.design.seasons import NEED_DATES
from studies.kinds.design.site import Site

if TYPE_CHECKING:
    from studies.kinds.system.surrogate import Surrogate

FIRM_ENERGY = "firm_energy_gwh"


@dataclass(frozen=True, eq=False)
class DesignModel:
    """Evaluates any designs of a site. It can be sent to other processes."""

    site: Site
    #: Stands in for runs of the whole power system, if the study names one.
    surrogate: "Surrogate | None" = None

    def prepare(self, designs: pd.DataFrame) -> Batch:
        """Size and price the designs: a row each, with a column for each variable."""
        scheme, operation = self.site.build(designs)
        return prepare(scheme, self._flows, operation=operation, prices=self.site.prices)

    @cached_property
    def _flows(self) -> CheckedFlows | None:
        flows = self.site.rivers.flows
        return None if flows is None else CheckedFlows(flows)

    def evaluate(
        self,
        batch: Batch,
        *,
        economics: Economics | None = None,
        flows: pd.DataFrame | None = None,
        firm_energy: bool = False,
        only: Collection[str] | None = None,
    ) -> Evaluation:
        """Run prepared designs, by default on the study's own record and terms, and for all metrics."""
        economics = economics or self.site.economics
        firm_energy = firm_energy and self.site.rivers.flows is not None
        only = None if only is None else {*only, "energy_gwh", "investment"}
        result = batch.evaluate(economics, flows=flows, firm_energy=firm_energy, only=only)
        metrics = result.metrics
        if self.surrogate is not None:
            sold_gwh = np.where(metrics["energy_gwh"].isna(), np.nan, self.surrogate.predict(batch, flows))
            # Money follows what the plant adds to the system, not what it generates itself.
            priced = batch.evaluate(
                economics, flows=flows, energy_gwh=np.fmax(sold_gwh, 0.0), only=only
            ).metrics
            metrics = metrics.assign(**{str(name): column for name, column in priced.items()})
            metrics[ENERGY_CAPACITY] = sold_gwh
        if self.site.long_term_marginal_cost is not None:
            market_gwh = np.inf if economics.market_limit_gwh is None else economics.market_limit_gwh
            sold = metrics["energy_gwh" if self.surrogate is None else ENERGY_CAPACITY]
            worth = self.site.long_term_marginal_cost * np.minimum(sold, market_gwh)
            metrics[RESOURCE_VALUE] = worth - metrics["investment"]
        if self.site.rivers.curve_days is not None:
            metrics = metrics.drop(columns=list(NEED_DATES), errors="ignore")
        return replace(result, metrics=metrics)

    def evaluate_fully(self, designs: pd.DataFrame) -> Evaluation:
        """Every metric of these designs, labelled as they are."""
        result = self.evaluate(self.prepare(designs), firm_energy=True)
        # With no variables the batch holds one design, however many rows ask for it.
        rows = np.arange(len(designs)) % len(result.metrics)
        metrics, violations, costs = (
            table.iloc[rows].set_axis(designs.index)
            for table in (result.metrics, result.violations, result.costs)
        )
        return replace(result, metrics=metrics, violations=violations, costs=costs)


@dataclass(eq=False)
class SearchModel:
    """The model as the search sees it: the metrics that it needs and the technical limits. It keeps count."""

    model: DesignModel
    metrics: Sequence[str]
    #: If given, firm energy is only estimated, and closely only for the designs that keep these.
    estimates_within: Sequence[Constraint] | None = None
    evaluations: int = 0
    seconds: float = 0.0

    def __call__(self, designs: pd.DataFrame) -> pd.DataFrame:
        start = time.perf_counter()
        batch, is_exact = self.model.prepare(designs), self.estimates_within is None
        result = self.model.evaluate(
            batch, firm_energy=FIRM_ENERGY in self.metrics and is_exact, only=self.metrics
        )
        tables = (result.metrics, result.violations)
        known = {
            name: column
            for table in tables
            for name, column in zip(table.columns.tolist(), table.to_numpy().T, strict=True)
        }
        if self.estimates_within is not None:
            excess = sum(
                (each.excess(known[each.column]) for each in self.estimates_within), np.zeros(batch.size)
            )
            known[FIRM_ENERGY] = batch.estimate_firm_energy_gwh(known["energy_gwh"], excess == 0)
        self.seconds += time.perf_counter() - start
        self.evaluations += len(designs)
        names = (*self.metrics, *result.violations.columns.tolist())
        values = np.column_stack([known[name] for name in names])
        return pd.DataFrame(values, columns=column_index(names).copy(), copy=False)
