"""The results folder: report, workbook, figures, CSV files and result.json."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from studies.core.blocks import FigureBlock
from studies.core.context import Context
from studies.core.outcome import Outcome
from studies.write.brief import BriefPage, brief_docx
from studies.write.drawing import drawing
from studies.write.files import earlier_files, replace_files, unused_folder
from studies.write.page import render_report
from studies.write.pictures import data_label, figures_of
from studies.write.record import json_text, result_record
from studies.write.spreadsheets import csv_bytes, workbook_bytes


def write_results(
    outcome: Outcome, context: Context, folder: Path, *, worded: Callable[[str], str] = str
) -> dict[str, Any]:
    """Write everything, or leave the folder as it was. Returns the content of result.json.

    If a file there is locked, all goes into a new folder inside it, which becomes `context.out`.
    `worded` rewords the warnings of the report and the workbook, for readers without a command line.
    """
    context.out = folder
    record = result_record(outcome, context)
    label, brief = data_label(outcome.notices), outcome.brief
    sheets = {**outcome.sheets, "About": _about(record | {"warnings": map(worded, record["warnings"])})}
    figures = [*figures_of(outcome.sections), *([FigureBlock("brief", brief.picture)] if brief else ())]
    with drawing() as drawn:
        for block in figures:
            drawn.add(block, label)
        workbook = workbook_bytes(sheets, ranking=outcome.ranking, quantities=outcome.quantities)
        tables = {name: csv_bytes(table) for name, table in outcome.csv.items()}
        done = drawn.pictures()
    pictures = {block.name: done[block.name] for block in figures}
    page = None
    if brief:
        page = BriefPage(
            brief, context.letterhead, outcome.title, pictures["brief"], label, len(context.warnings)
        )
    report = render_report(
        outcome.title,
        outcome.summary,
        outcome.sections,
        pictures,
        notices=outcome.notices,
        warnings=context.warnings,
        provenance=_provenance(record),
        page=page,
        worded=worded,
    )
    files = {
        "report.html": report.encode(),
        "results.xlsx": workbook,
        **({"brief.docx": brief_docx(page)} if page else {}),
        **tables,
        **{name: text.encode() for name, text in outcome.files.items()},
        **{f"figures/{name}.png": picture.png for name, picture in pictures.items()},
        **{f"figures/{name}.svg": picture.svg for name, picture in pictures.items()},
    }
    record["files"] = list(files)
    try:
        _put(files, record, folder, context)
    except PermissionError as error:
        context.out = unused_folder(folder, "new")
        locked = Path(error.filename).name if error.filename else "A file"
        context.warn(
            f"{locked} in {folder} is open in another program and could not be replaced. The results of "
            f"this run are in {context.out}."
        )
        _put(files, record, context.out, context)
    return record


def _put(files: Mapping[str, bytes], record: Mapping[str, Any], folder: Path, context: Context) -> None:
    files = {**files, "result.json": json_text(record, indent=1).encode()}
    outdated = earlier_files(folder)
    replace_files(folder, files, outdated=outdated, inputs=context.inputs, on_warning=context.warn)


def _provenance(record: Mapping[str, Any]) -> list[tuple[str, str]]:
    return [
        ("Seed", str(record["seed"])),
        ("Versions", ", ".join(f"{name} {version}" for name, version in record["versions"].items())),
        *((f"SHA-256 of {name}", digest) for name, digest in record["inputs"].items()),
    ]


def _about(record: Mapping[str, Any]) -> pd.DataFrame:
    rows = [("Title", record["title"])]
    for label, key in (("Summary", "summary"), ("About the data", "notices"), ("Warning", "warnings")):
        rows += [(label, text) for text in record[key]]
    return pd.DataFrame(rows + _provenance(record), columns=["item", "text"])
