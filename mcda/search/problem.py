"""What is searched: a model, its variables, the criteria and the constraints."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from mcda.arrays import ROUNDING, Floats, Mask, Positions
from mcda.criteria import Criterion, check_criteria, criterion_names
from mcda.errors import DecisionError
from mcda.phrases import listing, suggestion
from mcda.search.space import Space, Variable
from mcda.variants import Limit

Model = Callable[[pd.DataFrame], pd.DataFrame]

# A design that the model cannot evaluate counts as further from feasible than any ordinary miss.
_FAILURE = 1e3


@dataclass(frozen=True)
class Constraint(Limit):
    """Bounds on a metric or a variable.

    Attributes:
        column: The metric or variable.
        least: Its lowest permissible value, in its own unit.
        most: Its highest permissible value.
        label: Names the constraint in messages, in place of its column.

    References:
        The search is described in docs/methods/search.md.
    """

    label: str = field(default="", kw_only=True)

    def __post_init__(self) -> None:
        bounds = [bound for bound in (self.least, self.most) if bound is not None]
        if not bounds or not all(map(math.isfinite, bounds)) or bounds != sorted(bounds):
            raise DecisionError(
                f"The constraint on '{self.column}' needs a finite 'least', 'most', or both in that order."
            )

    def excess(self, values: Floats) -> Floats:
        """How far each value lies outside, as a share of the bound. It is 0 inside."""
        excess = np.zeros(len(values))
        for bound, sign in ((self.least, -1.0), (self.most, 1.0)):
            if bound is not None:
                beyond = sign * (values - bound) - ROUNDING * abs(bound)
                excess = np.maximum(excess, beyond / (abs(bound) or 1.0))
        return excess

    def __str__(self) -> str:
        sides = (("at least", self.least), ("at most", self.most))
        bounds = " and ".join(f"{word} {bound:.10g}" for word, bound in sides if bound is not None)
        return self.label or f"{self.column} {bounds}"


@dataclass(frozen=True)
class Designs:
    """Evaluated designs as arrays, a row each."""

    genes: Floats
    metrics: Floats
    metric_names: tuple[str, ...]
    #: The criteria, turned so that less is better. They are 0 for a design that failed.
    costs: Floats
    #: The excess over each constraint, and last a large number for a design that failed.
    excess: Floats

    def __len__(self) -> int:
        return len(self.genes)

    @property
    def violation(self) -> Floats:
        violation: Floats = self.excess.sum(axis=1)
        return violation

    @property
    def feasible(self) -> Mask:
        feasible: Mask = self.violation == 0
        return feasible

    @property
    def failed(self) -> Mask:
        return self.excess[:, -1] > 0

    def take(self, rows: Positions | Mask | slice) -> "Designs":
        return Designs(
            self.genes[rows], self.metrics[rows], self.metric_names, self.costs[rows], self.excess[rows]
        )

    def joined(self, other: "Designs") -> "Designs":
        if other.metric_names != self.metric_names:
            raise DecisionError(
                f"The model gave the columns {listing(other.metric_names)} after giving "
                f"{listing(self.metric_names)}. It must give the same ones every time."
            )
        return Designs(
            np.concatenate([self.genes, other.genes]),
            np.concatenate([self.metrics, other.metrics]),
            self.metric_names,
            np.concatenate([self.costs, other.costs]),
            np.concatenate([self.excess, other.excess]),
        )


@dataclass(frozen=True)
class Problem:
    """A search problem.

    Attributes:
        model: Takes designs (a row each, a column for each variable) and returns their metrics as numbers,
            in the same order. A design with NaN in a criterion or a constraint has failed, and is infeasible.
        variables: From `real`, `whole` and `choice`.
        criteria: The objectives. Their permissible limits are constraints too.
        constraints: Bounds on any metric or numeric variable.

    References:
        The search is described in docs/methods/search.md.
    """

    model: Model
    variables: Sequence[Variable]
    criteria: Sequence[Criterion]
    constraints: Sequence[Constraint] = ()

    def __post_init__(self) -> None:
        check_criteria(self.criteria)
        if twice := [name for name, count in Counter(self.space.names).items() if count > 1]:
            raise DecisionError(f"More than one variable is named {listing(twice)}. Rename one.")

    @cached_property
    def space(self) -> Space:
        return Space(tuple(self.variables))

    @cached_property
    def all_constraints(self) -> tuple[Constraint, ...]:
        """The constraints, and the criteria's permissible limits."""
        limits = [
            Constraint(
                each.name,
                least=None if each.least is None else each.number(each.least),
                most=None if each.most is None else each.number(each.most),
            )
            for each in self.criteria
            if each.least is not None or each.most is not None
        ]
        return (*self.constraints, *limits)

    def evaluate(self, genes: Floats) -> Designs:
        """Run the model on snapped genes."""
        table = self.model(self.space.decode(genes))
        if not isinstance(table, pd.DataFrame) or len(table) != len(genes):
            raise DecisionError(
                f"The model must return a DataFrame with a row for each of {len(genes)} designs."
            )
        names = table.columns.tolist()
        if repeated := [name for name in self.space.names if name in names]:
            table = table.drop(columns=repeated)
        try:
            metrics = table.to_numpy(dtype=float, na_value=np.nan)
        except (TypeError, ValueError) as error:
            raise DecisionError(f"The model must return numbers only: {error}.") from None
        return self.judge(genes, metrics, tuple(map(str, table.columns.tolist())))

    def judge(self, genes: Floats, metrics: Floats, metric_names: tuple[str, ...]) -> Designs:
        """Costs and excesses from known metrics. All are finite: NaN would corrupt NSGA-II's sorting."""

        def column(name: str) -> Floats:
            if name in metric_names:
                return metrics[:, metric_names.index(name)]
            if name not in self.space.names:
                known = (*metric_names, *self.space.names)
                raise DecisionError(f"'{name}' is no metric and no variable. {suggestion(name, known)}")
            return self.space.decode(genes)[name].to_numpy(dtype=float)

        values = np.column_stack([column(name) for name in criterion_names(self.criteria)])
        excesses = [each.excess(column(each.column)) for each in self.all_constraints]
        excess = np.column_stack([*excesses, np.zeros(len(genes))])
        failed = ~np.isfinite(values).all(axis=1) | np.isnan(excess).any(axis=1)
        excess = np.nan_to_num(excess, nan=0.0, posinf=_FAILURE)
        excess[failed, -1] = _FAILURE
        costs = np.zeros_like(values)
        for i, criterion in enumerate(self.criteria):
            costs[~failed, i] = -criterion.merit(values[~failed, i])
        return Designs(genes, metrics, metric_names, costs, excess)

    def table(self, designs: Designs) -> pd.DataFrame:
        """The designs' variables and metrics."""
        metrics = pd.DataFrame(designs.metrics, columns=list(designs.metric_names))
        return pd.concat([self.space.decode(designs.genes), metrics], axis=1)
