"""Design variables, and their coding as genes between 0 and 1.

Whole numbers and choices are equal slices of that interval, so that one real vector serves every kind.
"""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from mcda.arrays import Floats, Mask
from mcda.errors import DecisionError


@dataclass(frozen=True)
class Variable:
    """One design variable. Make it with `real`, `whole` or `choice`."""

    name: str
    low: float = 0.0
    high: float = 1.0
    #: The values that it can take; empty for a real variable.
    options: Sequence[Hashable] = ()

    def values(self, genes: Floats) -> ArrayLike:
        """The values that these genes stand for."""
        if not self.options:
            return np.clip((1 - genes) * self.low + genes * self.high, self.low, self.high)
        places = (genes * len(self.options)).astype(np.int64)
        if isinstance(self.options, range):
            return self.options.start + places
        return pd.Series(list(self.options)).to_numpy()[places]

    def genes(self, values: pd.Series) -> Floats:
        """The genes of these values; NaN for a value that the variable cannot take."""
        if self.options:
            places = [self.options.index(value) if value in self.options else np.nan for value in values]
            return np.asarray((np.array(places, dtype=float) + 0.5) / len(self.options))
        genes = (values.to_numpy(dtype=float) - self.low) / (self.high - self.low)
        return np.where((genes >= 0) & (genes <= 1), genes, np.nan)


def real(name: str, low: float, high: float) -> Variable:
    """A variable that takes any number from `low` to `high`.

    Args:
        name: Its column in tables of designs.
        low: The least value, in the unit that the model takes.
        high: The greatest value.

    Returns:
        A variable for a `Problem`.

    References:
        Its coding as a gene is in docs/methods/search.md.
    """
    if not (math.isfinite(low) and math.isfinite(high) and low < high):
        raise DecisionError(
            f"Variable '{name}' runs from {low} to {high}. Give finite ends, the lower first."
        )
    return Variable(name, float(low), float(high))


def whole(name: str, low: int, high: int) -> Variable:
    """A variable that takes the whole numbers from `low` to `high`, both included.

    Args:
        name: Its column in tables of designs.
        low: The least value.
        high: The greatest value.

    Returns:
        A variable for a `Problem`.

    References:
        Its coding as a gene is in docs/methods/search.md.
    """
    if not (float(low).is_integer() and float(high).is_integer() and low <= high):
        raise DecisionError(f"Variable '{name}' runs from {low} to {high}. Give whole ends, the lower first.")
    return Variable(name, low, high, range(int(low), int(high) + 1))


def choice(name: str, options: Sequence[Hashable]) -> Variable:
    """A variable that takes one of the options. The search does best if like options stand side by side.

    Args:
        name: Its column in tables of designs.
        options: Different numbers or names.

    Returns:
        A variable for a `Problem`.

    References:
        Its coding as a gene is in docs/methods/search.md.
    """
    if isinstance(options, str) or len(options) == 0 or len(set(options)) < len(options):
        raise DecisionError(f"Variable '{name}' has the options {options!r}. Give a list of different ones.")
    return Variable(name, options=tuple(options))


@dataclass(frozen=True)
class Space:
    """All the variables of a problem. Genes are arrays of designs by variables."""

    variables: Sequence[Variable]

    @property
    def names(self) -> list[str]:
        return [variable.name for variable in self.variables]

    @property
    def size(self) -> float:
        """How many designs there are; infinite with a real variable."""
        return math.prod(float(len(variable.options)) or math.inf for variable in self.variables)

    def snap(self, genes: Floats) -> Floats:
        """Genes inside their bounds and in the middle of their slices, so that equal designs are equal."""
        snapped = np.clip(genes, 0.0, 1.0)
        for i, variable in enumerate(self.variables):
            if count := len(variable.options):
                snapped[:, i] = (np.minimum(np.floor(snapped[:, i] * count), count - 1) + 0.5) / count
        return snapped

    def decode(self, genes: Floats) -> pd.DataFrame:
        """The designs of snapped genes, a column for each variable."""
        columns = {variable.name: variable.values(genes[:, i]) for i, variable in enumerate(self.variables)}
        return pd.DataFrame(columns, index=pd.RangeIndex(len(genes)), copy=False)

    def holds(self, designs: pd.DataFrame) -> Mask:
        """Whether each design lies inside the space."""
        return np.asarray(np.isfinite(self._genes(designs)).all(axis=1))

    def encode(self, designs: pd.DataFrame) -> Floats:
        """The genes of those designs that lie inside the space."""
        return self._genes(designs)[self.holds(designs)]

    def _genes(self, designs: pd.DataFrame) -> Floats:
        genes = np.empty((len(designs), len(self.variables)))
        for i, variable in enumerate(self.variables):
            if variable.name not in designs:
                raise DecisionError(f"The starting designs have no column '{variable.name}'. Add it.")
            genes[:, i] = variable.genes(designs[variable.name])
        return genes

    def listed(self, start: int, stop: int) -> Floats:
        """The genes of designs number `start` to `stop` of a finite space."""
        if not self.variables:
            return np.empty((1, 0))
        counts = [len(variable.options) for variable in self.variables]
        places = np.unravel_index(np.arange(start, min(stop, int(self.size))), counts)
        genes: Floats = (np.column_stack(places) + 0.5) / counts
        return genes
