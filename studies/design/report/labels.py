"""Variables and metrics as a reader knows them: names, units and amounts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from studies.design.brief import Brief
from studies.design.goals import metric_named, metric_phrase
from studies.report.numbers import show

# Longer endings first, so that "_m_s" is not taken for "_s".
_UNITS = {
    "_m3s": "m³/s",
    "_m_s": "m/s",
    "_km2": "km²",
    "_gwh": "GWh",
    "_mpa": "MPa",
    "_m3": "m³",
    "_mm": "mm",
    "_mw": "MW",
    "_gl": "GL",
    "_m": "m",
    "_t": "t",
}
_SHARES = ("_share", "_reliability", "guide_fill", "capacity_factor", "load_factor", "irr")
_PLAINER = {"guide fill": "guide level, by share of storage", "x": "position east", "y": "position north"}
#: A column of the report's own tables: the beginnings of the names of variables that have no effect.
LEFT_OUT = "left_out"


def is_share(column: str) -> bool:
    """Whether a variable or metric is a share of 1, which people read in per cent."""
    return column.endswith(_SHARES)


def split_name(name: str) -> tuple[str, str]:
    """A key such as design_flow_m3s as its words and its unit."""
    ending = next((ending for ending in _UNITS if name.endswith(ending)), "")
    words = name.removesuffix(ending).replace("_", " ")
    return _PLAINER.get(words, words), _UNITS.get(ending, "")


def in_words(name: str) -> str:
    """A name from the study file, as it would stand in a sentence."""
    return name.replace("_", " ")


def capital(text: str) -> str:
    """The text with a capital first letter, and the rest as it is."""
    return text[:1].upper() + text[1:]


@dataclass(frozen=True)
class Labels:
    """Words the columns of one study's tables of designs. Shares are shown in per cent."""

    brief: Brief

    def phrase(self, column: str) -> str:
        """A column's name inside a sentence."""
        if column in self.brief.site.slots:
            *owner, key = column.removeprefix("points.").removeprefix("operation.").split(".")
            return " ".join([*map(in_words, owner), split_name(key)[0]])
        return metric_phrase(column)

    def label(self, column: str) -> str:
        return capital(self.phrase(column))

    def raw_unit(self, column: str) -> str:
        """The unit of the numbers as they stand in files."""
        if column in self.brief.site.slots:
            return split_name(column)[1]
        return metric_named(column, self.brief.currency).unit

    def unit(self, column: str) -> str:
        return "%" if is_share(column) else self.raw_unit(column)

    def heading(self, column: str) -> str:
        unit = self.unit(column)
        return f"{self.label(column)} ({unit})" if unit else self.label(column)

    def shown(self, column: str, value: Any) -> Any:
        """A value, or a column of them, in the unit of `unit`."""
        return 100 * value if is_share(column) else value

    def number(self, column: str, value: Any, digits: int = 4) -> str:
        slot = self.brief.site.slots.get(column)
        if slot is not None and slot.is_switch:
            return show(bool(value))
        if isinstance(value, str):
            return value
        shown = self.shown(column, value)
        # A reliability just short of 100 % must not be rounded up to it.
        if self.unit(column) == "%" and shown < 100 and show(shown, digits) == "100":
            return f"{math.floor(shown * 100) / 100:g}"
        return show(shown, digits)

    def amount(self, column: str, value: Any, digits: int = 4) -> str:
        """A value with its unit."""
        return f"{self.number(column, value, digits)} {self.unit(column)}".rstrip()

    def difference(self, column: str, change: float) -> str:
        """A change, such as "12 km² less"."""
        unit = "percentage points" if self.unit(column) == "%" else self.unit(column)
        size = f"{show(abs(self.shown(column, change)), 2)} {unit}".rstrip()
        return f"{size} {'more' if change > 0 else 'less'}"

    def side_by_side(self, designs: pd.DataFrame, columns: Sequence[str]) -> pd.DataFrame:
        """A table with a row for each of the columns, and a column for each design."""
        rows = {
            self.heading(column): [
                self.number(column, value) if self.is_in_use(column, design) else show(None)
                for value, (_, design) in zip(designs[column], designs.iterrows(), strict=True)
            ]
            for column in columns
        }
        return pd.DataFrame.from_dict(rows, orient="index", columns=list(designs.index))

    def is_in_use(self, column: str, design: "pd.Series[Any]") -> bool:
        """Whether a column means anything for a design: the size of a part that is left out does not."""
        return column.endswith(".built") or not column.startswith(design[LEFT_OUT])
