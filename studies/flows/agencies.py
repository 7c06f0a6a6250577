"""The formats of agencies and data sets, which imply what other files must state."""

import re
from dataclasses import dataclass, replace

from studies.tables import Table, name_key
from studies.tables.grid import cell_text


@dataclass(frozen=True)
class Agency:
    name: str
    unit: str
    #: The columns that may hold the flow.
    flow_columns: tuple[str, ...]
    #: A column to fall back on, day by day.
    fallback_column: str | None = None


_USGS_DISCHARGE = re.compile(r"(?:x |\d+ )*00060(?: 00003| 00000)?")
_WSC_STATION = re.compile(r"\d\d[A-Z]{2}[\dX]\d\d")


def recognise(table: Table) -> Agency | None:
    """The table's format, if it is a known one. Its quirks are then taken out of the table."""
    agency = _usgs(table) or _camels(table) or _grdc(table) or _lamah(table) or _canada(table)
    # These are written by programs, always with a point; a spreadsheet may since have saved commas.
    if agency and table.options.decimal is None:
        cells = (cell for column in agency.flow_columns for cell in table.cells[column])
        if not any("," in cell for cell in cells if isinstance(cell, str)):
            table.options = replace(table.options, decimal=".")
    return agency


def _usgs(table: Table) -> Agency | None:
    columns = tuple(column for column in table.columns if _USGS_DISCHARGE.fullmatch(name_key(column)))
    # Monthly statistics name the parameter in a column, and R's dataRetrieval renames it to Flow.
    if table.has("mean_va") and table.has("parameter_cd") and set(table.text("parameter_cd")) == {"00060"}:
        columns = (table.find("mean_va"),)
    elif all(map(table.has, ("agency_cd", "Flow", "Flow_cd"))):
        columns = (table.find("Flow"),)
    return Agency("USGS", "cfs", columns) if columns else None


def _camels(table: Table) -> Agency | None:
    """No header: the gauge's number of eight digits, year, month, day, flow and a flag."""
    if table.has_header or len(table.columns) not in (5, 6):
        return None
    gauge, year = (cell_text(table.cells[column][0]) for column in table.columns[:2])
    if not (re.fullmatch(r"\d{7,8}", gauge) and re.fullmatch(r"\d{4}", year)):
        return None
    names = ("gauge", "year", "month", "day", "flow", "flag")
    table.cells = dict(zip(names, table.cells.values(), strict=False))
    table.has_header = True
    return Agency("CAMELS", "cfs", ("flow",))


def _grdc(table: Table) -> Agency | None:
    if not (table.has("YYYY-MM-DD") and (table.has("hh:mm") or "GRDC" in table.preamble)):
        return None
    columns = [table.find(name) for name in ("Value", "Calculated", "Original") if table.has(name)]
    if not columns:
        return None
    # Monthly files may give the day as 00.
    dates = table.find("YYYY-MM-DD")
    table.cells[dates] = [re.sub("-00$", "-01", cell_text(cell)) for cell in table.cells[dates]]
    return Agency("GRDC", "m3/s", (columns[0],), columns[1] if len(columns) > 1 else None)


def _lamah(table: Table) -> Agency | None:
    if all(map(table.has, ("YYYY", "MM", "DD", "qobs"))):
        return Agency("LamaH", "m3/s", (table.find("qobs"),))
    return None


def _canada(table: Table) -> Agency | None:
    """Files of the Water Survey of Canada may hold water levels (parameter 2) among the flows (1)."""
    if not any(_WSC_STATION.fullmatch(cell_text(cells[0])) for cells in table.cells.values()):
        return None
    parameter = next((name for name in table.columns if re.match(r"param", name_key(name))), None)
    names = r"(flow|discharge|value)\b(?!.*symbol)" if parameter else r"(flow|discharge)\b(?!.*symbol)"
    columns = tuple(column for column in table.columns if re.match(names, name_key(column)))
    if not columns:
        return None
    if parameter:
        codes = map(name_key, table.text(parameter))
        flow = {"1", "6", "47", "flow", "discharge", "discharge/débit"}
        table.keep_rows([row for row, code in enumerate(codes) if code in flow], "flows, only water levels")
    return Agency("Water Survey of Canada", "m3/s", columns)
