"""Checks that every form of answer shares."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from mcda.arrays import Floats
from mcda.errors import DecisionError
from mcda.phrases import listing

ByName = Mapping[str, float] | pd.Series


def require_distinct(names: Sequence[object], what: str) -> None:
    """Refuse an empty list of names, and a name that stands in it twice."""
    if not names:
        raise DecisionError(f"No {what} is named. Give at least one.")
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise DecisionError(f"The {what} {listing(repeated)} is named more than once. Name each once.")


def as_number(value: Any, cell: str) -> float:
    """The value as a float, NaN if it is blank."""
    if value is None or value is pd.NA:
        return math.nan
    try:
        return float(value)
    except (TypeError, ValueError):
        raise DecisionError(f"{cell} holds {value!r}, which is not a number.") from None


def numbers_by_name(values: ByName, what: str, *, of: str = "criterion") -> pd.Series:
    """A finite number for each name, in the order given."""
    names = list(values.keys())
    require_distinct(names, of)
    numbers = [as_number(value, f"The {what} of '{name}'") for name, value in values.items()]
    if missing := [name for name, number in zip(names, numbers, strict=True) if not math.isfinite(number)]:
        raise DecisionError(f"The {what} of {listing(missing)} is missing. Give a number for every {of}.")
    return pd.Series(numbers, index=names, dtype=float)


def shares(amounts: Floats) -> Floats:
    """The amounts rescaled to sum to 1 along the last axis."""
    # By the largest first, so that the sum of huge amounts cannot overflow.
    scaled = amounts / amounts.max(axis=-1, keepdims=True)
    return np.asarray(scaled / scaled.sum(axis=-1, keepdims=True))


def as_weights(amounts: Floats, criteria: Iterable[str]) -> pd.Series:
    """Labelled weights in proportion to the amounts."""
    return pd.Series(shares(amounts), index=list(criteria), name="weight")
