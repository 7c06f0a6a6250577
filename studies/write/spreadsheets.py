"""CSV files and workbooks in which text stays text and numbers keep full precision."""

import datetime
import io
import math
import re
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from mcda import Ranking
from studies.core.numbers import number_format, with_labels
from studies.core.quantities import Quantity

_FORMULA_START = re.compile(r"'*[=+\-@\t\r]")
_SHEET_ROWS = 1_048_575
_SHEET_NAME_LENGTH = 31


def csv_bytes(table: pd.DataFrame) -> bytes:
    """A table as UTF-8 CSV. Text that a spreadsheet would take for a formula gets a leading apostrophe."""
    flat = with_labels(table)
    columns = [_as_written(column) for _, column in flat.items()]
    header = [str(_guarded(name)) for name in flat.columns]
    guarded = pd.concat(columns, axis=1) if columns else flat
    text = guarded.to_csv(index=False, header=header, lineterminator="\r\n")
    # Excel reads UTF-8 only behind a byte-order mark; plain ASCII is spared one.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _as_written(column: "pd.Series[Any]") -> "pd.Series[Any]":
    if column.dtype != np.float64:
        return column if column.dtype.kind in "biufM" else column.map(_guarded)
    # pandas would word every number anew, and by a slower way. A record of days repeats many.
    places, distinct = pd.factorize(column.to_numpy().view(np.int64))
    words = ["" if math.isnan(number) else repr(number) for number in distinct.view(np.float64).tolist()]
    return pd.Series(np.array(words, dtype=object)[places], column.index, dtype=object)


def _guarded(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA_START.match(cell) else cell


def workbook_bytes(
    sheets: Mapping[str, pd.DataFrame], *, ranking: Ranking | None = None, quantities: Iterable[Quantity] = ()
) -> bytes:
    """Tables as an xlsx workbook, a sheet each. A table too long for one sheet goes on in the next.

    A ranking's live sheet comes last, since programs read the others by their place, and opens first.
    A header that names one of the quantities gets a note with its words and unit.
    """
    import xlsxwriter

    from studies.write.live_sheet import LiveSheet
    from studies.write.text_sheet import TextSheet

    described = {each.name: each for each in quantities}
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"constant_memory": True, "remove_timezone": True}) as book:
        formats = {
            "header": book.add_format({"bold": True, "bottom": 1}),
            "date": book.add_format({"num_format": "yyyy-mm-dd"}),
            "time": book.add_format({"num_format": "yyyy-mm-dd hh:mm"}),
        }
        taken: set[str] = set()
        for name, table in sheets.items():
            flat = with_labels(table)
            for start in range(0, max(len(flat), 1), _SHEET_ROWS):
                sheet = book.add_worksheet(_sheet_name(name, taken), TextSheet)
                _write_sheet(book, sheet, flat.iloc[start : start + _SHEET_ROWS], formats, described)
        if ranking is not None:
            LiveSheet(book, ranking, described).write()
    return buffer.getvalue()


def _sheet_name(wanted: str, taken: set[str]) -> str:
    """The nearest name that Excel allows and that is still free."""
    base = re.sub(r"[\[\]:*?/\\]", " ", wanted)[:_SHEET_NAME_LENGTH].strip("' ") or "Sheet"
    name, count = base, 1
    while name.casefold() in taken:
        count += 1
        name = f"{base[: _SHEET_NAME_LENGTH - len(str(count)) - 1]} {count}"
    taken.add(name.casefold())
    return name


def _write_sheet(
    book: Any, sheet: Any, table: pd.DataFrame, formats: Mapping[str, Any], described: Mapping[str, Quantity]
) -> None:
    for place, (name, column) in enumerate(table.items()):
        texts = [] if pd.api.types.is_numeric_dtype(column) else column.head(100).tolist()
        width = max(len(str(text)) for text in [name, *texts])
        look = book.add_format({"num_format": number_format(column)})
        sheet.set_column(place, place, min(max(width + 2, 12), 90), look)
        if each := described.get(str(name)):
            unit = "share of 1" if each.is_share else each.unit
            sheet.write_comment(0, place, f"{each.title} ({unit})" if unit else each.title)
        sheet.write_string(0, place, str(name), formats["header"])
    sheet.freeze_panes(1, 0)
    for row, cells in enumerate(table.itertuples(index=False, name=None), start=1):
        for place, cell in enumerate(cells):
            _write_cell(sheet, row, place, cell, formats)


def _write_cell(sheet: Any, row: int, place: int, cell: Any, formats: Mapping[str, Any]) -> None:
    if isinstance(cell, float) and math.isfinite(cell):
        sheet.write_number(row, place, cell)
    elif isinstance(cell, bool | np.bool_):
        sheet.write_boolean(row, place, bool(cell))
    elif pd.api.types.is_scalar(cell) and pd.isna(cell):
        return
    elif isinstance(cell, Real) and math.isfinite(cell):
        sheet.write_number(row, place, float(cell))
    elif isinstance(cell, datetime.date) and cell.year >= 1900:
        timed = isinstance(cell, datetime.datetime) and cell.time() != datetime.time()
        sheet.write_datetime(row, place, cell, formats["time" if timed else "date"])
    else:
        sheet.write_string(row, place, str(cell))
