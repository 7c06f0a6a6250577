"""Limits as continuous measures for the search: positive when broken, and larger the worse it is."""

from collections.abc import Mapping

import numpy as np

from hydro_models.errors import ModelError
from hydro_models.plant.fields import Number, Ranges


def excess(value: Number, limit: Number) -> Number:
    """How far a value lies above its limit, as a share of the limit (of 1, if the limit is zero)."""
    return (value - limit) / np.where(limit == 0, 1.0, np.abs(limit))


def shortfall(value: Number, limit: Number) -> Number:
    """How far a value lies below its limit, as a share of the limit."""
    return -excess(value, limit)


def outside(value: Number, low: Number, high: Number) -> Number:
    """How far a value lies outside a range, as a share of the nearer end."""
    return np.maximum(shortfall(value, low), excess(value, high))


def size_named(sizes: Mapping[str, Number], name: str) -> Number:
    """One of a component's sizes, by the name that the user gave."""
    if name not in sizes:
        raise ModelError(f"it has no size called {name!r}. Choose from {', '.join(sorted(sizes))}.")
    return sizes[name]


def range_limits(sizes: Mapping[str, Number], ranges: Ranges, curve: str) -> dict[str, Number]:
    """A named limit for each size on which a curve depends."""
    return {
        f"{name} outside the range of {curve} ({low:g} to {high:g})": outside(
            size_named(sizes, name), low, high
        )
        for name, (low, high) in ranges.items()
    }
