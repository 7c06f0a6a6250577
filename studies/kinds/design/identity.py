"""A design's name, and finding again the designs that a study names or that a workshop chose."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

import mcda
from mcda.search.space import Space
from studies.core.context import Context
from studies.core.errors import InputError
from studies.decision.naming import MOST_CHOICES, code_in, design_keys, full_code, stable_names
from studies.decision.weights.level import Room
from studies.kinds.design.inputs import Inputs
from studies.kinds.design.limits import broken_limits
from studies.kinds.design.model import DesignModel
from studies.kinds.design.references import reference_designs
from studies.kinds.design.schema import DESIGN

Values = dict[str, Any]


@dataclass(frozen=True)
class RoomChoice:
    """A design that led in a workshop. `figures` are its values of the criteria, as the room saw them.

    `name` and `values` are None if the design cannot be built again.
    """

    round: int
    shown_as: str
    figures: dict[str, float]
    values: Values | None
    name: str | None = None


@dataclass(frozen=True)
class Kept:
    """The designs that a run must show, whatever its search keeps. Each is given by its values."""

    inputs: Inputs
    named: list[Values]
    choices: list[RoomChoice]

    @property
    def designs(self) -> list[Values]:
        """The room's choices first."""
        return [*(choice.values for choice in self.choices if choice.values), *self.named]

    def joined(self, front: pd.DataFrame, model: DesignModel) -> pd.DataFrame:
        """The variables of the front, and of those kept designs that belong on it."""
        inputs, variables = self.inputs, _variables(self.inputs)
        own = pd.DataFrame([each for each in self.designs if set(each) == set(variables)], columns=variables)
        if len(inputs.criteria) == 1 or own.empty:
            return front[variables]
        own = own[Space(inputs.site.variables).holds(own)].astype(front[variables].dtypes.to_dict())
        keys = pd.Index(design_keys(own))
        own = own[~keys.isin(design_keys(front[variables])) & ~keys.duplicated()].reset_index(drop=True)
        if own.empty:
            return front[variables]
        own = pd.concat([own, model.evaluate_fully(own).metrics], axis=1)
        own = own[[not words for words in broken_limits(model, own, inputs.all_constraints)]]
        if own.empty:
            return front[variables]
        columns = [*variables, *(criterion.name for criterion in inputs.criteria)]
        both = pd.concat([front[columns], own[columns]], ignore_index=True)
        if inputs.estimates_firm_energy:
            # Which of them are beaten is decided once the front has exact figures too.
            return both[variables]
        beaten = mcda.rank(both, inputs.objectives).dominated
        return both.loc[~beaten, variables].reset_index(drop=True)

    def beside(self, front: pd.DataFrame) -> tuple[Inputs, list[RoomChoice]]:
        """The inputs with a reference for each kept design off the front, and the choices by name."""
        inputs, study = self.inputs, self.inputs.study
        names = dict(zip(design_keys(front[_variables(inputs)]), map(str, front.index), strict=True))
        missing = {key: each for each in self.designs if (key := _key(each)) not in names}
        added = _names(inputs, [*names, *missing])[len(names) :]
        names |= zip(missing, added, strict=True)
        if missing:
            given = {**study.references, **dict(zip(added, missing.values(), strict=True))}
            inputs = replace(inputs, references=reference_designs(given, inputs.site))
        return inputs, [
            replace(each, name=names[_key(each.values)] if each.values else None) for each in self.choices
        ]


def names_of(designs: pd.DataFrame, inputs: Inputs) -> list[str]:
    """What the study calls each design, or else the name that its variables give it."""
    variables = _variables(inputs)
    return _names(inputs, design_keys(designs[variables])) if variables else [f"{DESIGN} 1"]


def _names(inputs: Inputs, keys: list[str]) -> list[str]:
    given = {code_in(name): own for name, own in inputs.study.names.items()}
    names = stable_names(DESIGN, keys)
    for code, own in given.items():
        if (row := _row_with(code, keys)) is not None:
            names[row] = own
    return names


def _row_with(code: str | None, keys: list[str]) -> int | None:
    return next((row for row, key in enumerate(keys) if code and full_code(key).startswith(code)), None)


def _variables(inputs: Inputs) -> list[str]:
    return [variable.name for variable in inputs.site.variables]


def _key(values: Values) -> str:
    return design_keys(pd.DataFrame([values]))[0]


def find_kept(inputs: Inputs, found: list[pd.DataFrame], context: Context) -> Kept:
    """Look for the named and the chosen designs among those `found`, the room's and an earlier run's."""
    room, variables = inputs.weighting.levels[0].room, _variables(inputs)
    if not inputs.study.names and (room is None or not variables):
        return Kept(inputs, [], [])
    tables = [*([] if room is None else [room.designs]), *_earlier(context), inputs.starts, *found]
    known = [each for each in tables if each is not None and variables and set(variables) <= set(each)]
    named = []
    for name, own in inputs.study.names.items():
        if values := next(_with_code(code_in(name), known, variables), None):
            named.append(values)
        else:
            context.warn(
                f'names: no design at hand is {name}, so none is called "{own}". Check the code, or give the '
                "front.csv that holds it with --start."
            )
    choices = []
    if room and variables and len(room.choices) <= MOST_CHOICES:
        choices = [_choice(room, shown_as, known, inputs, context) for shown_as in room.choices]
    return Kept(inputs, [each for each in named if _can_be_built(each, inputs, context)], choices)


def _with_code(code: str | None, tables: list[pd.DataFrame], variables: list[str]) -> Iterator[Values]:
    for table in tables:
        if (row := _row_with(code, design_keys(table[variables]))) is not None:
            yield _values(table[variables], row)


def _values(table: pd.DataFrame, row: int) -> Values:
    return {str(name): table[name].iloc[[row]].tolist()[0] for name in table}


def _choice(
    room: Room, shown_as: str, known: list[pd.DataFrame], inputs: Inputs, context: Context
) -> RoomChoice:
    row = room.values.index.get_indexer(pd.Index([shown_as]))[0]
    figures = _values(room.values, row)
    values = _values(room.designs, row) or next(_with_figures(figures, known, _variables(inputs)), {})
    if not values:
        context.warn(
            f"The workshop did not keep the dimensions of its choice, “{shown_as}”, and no design at hand "
            "has its figures. Give the front.csv that the room saw with --start."
        )
    is_usable = values and _can_be_built(values, inputs, context)
    return RoomChoice(room.number, shown_as, figures, values if is_usable else None)


def _with_figures(figures: Values, tables: list[pd.DataFrame], variables: list[str]) -> Iterator[Values]:
    """A workshop of format 1 knows a design only by its rank of the time and by its figures."""
    for table in tables:
        if set(figures) <= set(table):
            is_same = np.isclose(
                table[list(figures)].astype(float), list(figures.values()), rtol=1e-9, atol=0
            )
            yield from (
                _values(table[variables], row) for row in np.flatnonzero(is_same.all(axis=1)).tolist()
            )


def _can_be_built(values: Values, inputs: Inputs, context: Context) -> bool:
    name = _names(inputs, [_key(values)])[0]
    try:
        reference_designs({name: values}, inputs.site)
    except InputError as error:
        cause = re.sub(r'references\.".*?"[.:] ?', "", str(error).splitlines()[-1])
        context.warn(f"The scheme has changed, so {name} cannot be evaluated again ({cause.rstrip('.')}).")
        return False
    return True


def _earlier(context: Context) -> Iterator[pd.DataFrame]:
    """The designs in the results that this run will replace. They are only taken if they match."""
    if context.out is None:
        return
    with suppress(OSError, ValueError, LookupError, TypeError):
        choices = json.loads((context.out / "result.json").read_bytes())["room_choices"]
        yield pd.DataFrame([each["figures"] | each["values"] for each in choices if each["values"]])
    for name in ("front.csv", "references.csv"):
        with suppress(OSError, ValueError):
            yield pd.read_csv(context.out / name, dtype=str).apply(_as_numbers)


def _as_numbers(column: "pd.Series[Any]") -> "pd.Series[Any]":
    """Python's own reading of a number keeps its last bit."""
    try:
        return column.map(float)
    except ValueError:
        return column
