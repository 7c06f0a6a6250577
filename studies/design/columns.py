"""The columns of a plant's table, read from a file or workbook."""

import re
from dataclasses import Field, fields
from typing import Any

import numpy as np

from mcda.arrays import Floats
from mcda.phrases import listing
from studies.context import Context
from studies.design.sections import TableSection, column_fields, is_required
from studies.errors import InputError
from studies.tables import Table, split_unit

_LAND = "land_km2"
#: Units that surveys use and our keys never do.
_FOREIGN_UNITS = {"ft", "feet", "cm", "km", "ha", "m2", "acre", "acres", "mi2", "af", "acre-ft", "cfs", "l/s"}


def read_columns(section: TableSection, table: Table, context: Context) -> dict[str, Any]:
    """The values of the section's column fields. Rows may run upward or downward."""
    specs = column_fields(section.builds)
    headers = {
        spec.name: table.find(name)
        for spec in specs
        if table.has(name := _header_of(spec.name, section, table)) or is_required(spec)
    }
    others = [header for header in table.columns if header not in headers.values()]
    has_land = any(spec.name == _LAND for spec in fields(section.builds))
    land = _land_classes(others, table) if has_land else {}
    columns = {spec.name: _numbers(table, headers[spec.name], spec) for spec in specs if spec.name in headers}
    key = specs[0].name
    order = np.argsort(columns[key], kind="stable")
    if len(repeats := np.flatnonzero(np.diff(columns[key][order]) == 0)):
        place = table.where(int(order[repeats[0] + 1]), headers[key])
        raise InputError(f"{place}: this value stands in an earlier row too. Keep one of the rows.")
    values: dict[str, Any] = {name: tuple(column[order].tolist()) for name, column in columns.items()}
    if land:
        values[_LAND] = {name: tuple(table.numbers(header)[order].tolist()) for name, header in land.items()}
    if unused := [header for header in others if header not in land.values() and table.is_numeric(header)]:
        known = listing([spec.name for spec in specs], quote=False)
        context.warn(f"{table.place}: no use was made of {listing(unused)}. The columns read are {known}.")
    context.warn(*table.warnings)
    return values


def labels_in(table: Table) -> list[str]:
    """What a column "data" says of the table, as in the stand-in curves that a regime study writes."""
    return [text for text in dict.fromkeys(table.text("data")) if text] if table.has("data") else []


def _numbers(table: Table, header: str, spec: "Field[Any]") -> Floats:
    numbers = table.numbers(header)
    unit = table.units.get(header, "")
    if unit.casefold().replace("²", "2") in _FOREIGN_UNITS:
        raise InputError(
            f"{table.place}: column '{header}' is in {unit}, but is read as {spec.name}. Convert its values."
        )
    is_per_cent = spec.metadata.get("most") == 1 and unit == "%"
    return numbers / 100 if is_per_cent else numbers


def _header_of(name: str, section: TableSection, table: Table) -> str:
    """A cost table may also head its columns with the size itself and with "cost"."""
    other = {"values": getattr(section, "of", name), "costs": "cost"}.get(name, name)
    return name if table.has(name) else other


def _land_classes(headers: list[str], table: Table) -> dict[str, str]:
    """Each further column in km² is a class of land: "wetland_km2" or "Wetland (km²)"."""
    classes = {}
    for header in headers:
        text = f"{split_unit(header)[0]} {table.units.get(header, '')}".casefold().replace("²", "2")
        if found := re.fullmatch(r"(?:flooded_)?(.+?)(?:_km_?2)+", "_".join(re.findall(r"[^\W_]+", text))):
            classes[found[1]] = header
    return classes
