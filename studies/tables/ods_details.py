"""What calamine does not tell about an ods sheet: errors, uncalculated formulas and percent cells."""

import re
from xml.etree import ElementTree
from zipfile import ZipFile

from studies.tables.xlsx_details import PERCENT, UNCALCULATED


def special_cells(archive: ZipFile, sheet: str) -> dict[tuple[int, int], str]:
    """By (row, column) from 0: a cell's error text, UNCALCULATED or PERCENT."""
    xml = archive.read("content.xml")
    if not re.search(rb'"percentage"|:formula=', xml):
        return {}
    tables = ElementTree.fromstring(xml).iterfind(".//{*}spreadsheet/{*}table")
    table = {_attributes(table).get("name"): table for table in tables}[sheet]
    special: dict[tuple[int, int], str] = {}
    top = 0
    for row in table.iterfind(".//{*}table-row"):
        height, left = int(_attributes(row).get("number-rows-repeated", 1)), 0
        for cell in row:
            width = int(_attributes(cell).get("number-columns-repeated", 1))
            if mark := _mark(cell):
                special |= {
                    (top + down, left + across): mark for down in range(height) for across in range(width)
                }
            left += width
        top += height
    return special


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {key.rpartition("}")[2]: value for key, value in element.items()}


def _mark(cell: ElementTree.Element) -> str | None:
    attributes = _attributes(cell)
    shown = "".join(cell.itertext())
    if attributes.get("value-type") == "error":
        return shown or "#VALUE!"
    if "formula" in attributes and "value-type" not in attributes and not len(cell):
        return UNCALCULATED
    return PERCENT if attributes.get("value-type") == "percentage" else None
