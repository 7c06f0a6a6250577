"""Rows that are not data: notes at the foot of a table, and totals."""

import math
import re
from collections.abc import Callable, Sequence

from studies.tables.grid import Cell, Row, cell_text, quoted
from studies.tables.kinds import VALUES, Kind, kind_of
from studies.tables.names import name_key
from studies.tables.numbers import read_number

_SEARCHED_ROWS = 60
#: A total may have been rounded, or summed before its parts were.
_ROUNDING = 5e-3
_NOTE_WORDS = (
    r"notes?|n\.?b|sources?|disclaimer|notice|remarks?|legend|generated|exported|prepared|printed|end of|"
    r"heimild(ir)?|ath(ugasemd(ir)?)?|skýring(ar)?|примечани[ея]|источники?|quelle"
)
_NOTE = re.compile(rf"[*†‡^©]|#\D|\(?\d\) |({_NOTE_WORDS}) ?([:.]|$)")
_LIKELY_NOTE = re.compile(rf"({_NOTE_WORDS})\b|.*: |(\S+ ){{4}}")
_TOTAL = r"(grand |sub-? ?)?totals?|sum|summe|summa|gesamt|totalt|samtals|alls|итого|всего|сумма|σ"
_MEAN = r"mean|average|avg|meðaltal|среднее"
_TOTAL_LABEL = re.compile(rf"(?:{_TOTAL})(?:\W*| \(.*\)| (?:of|for|all) .*)")
_WEIGHTS_LABEL = re.compile(r"(?:weights?|vægi|веса?)\W*")
_SUMMARIES: tuple[tuple[re.Pattern[str], Callable[[list[float]], float]], ...] = (
    (re.compile(rf"(?:{_TOTAL})\b.*|"), sum),
    (re.compile(rf"(?:{_MEAN})\b.*"), lambda values: sum(values) / len(values)),
    (re.compile(r"min(imum)?\W*"), min),
    (re.compile(r"max(imum)?\W*"), max),
)


def drop_footer(rows: list[Row], numbers: list[int], names: Sequence[str]) -> list[tuple[int, str]]:
    """Remove notes and totals from the rows and their numbers. Gives warnings with their row numbers."""
    if not rows:
        return []
    left = min(_first_filled(row) for row in rows[:_SEARCHED_ROWS])
    warnings = _drop_notes(rows, numbers, names, left)
    end = len(rows)
    while end > max(2, len(rows) - 6) and _may_summarise(rows[end - 1], left):
        end -= 1
    # Of the last rows that are named like summaries, the first ones may still be data.
    while end < len(rows) and not _summarises(rows[end], rows[:end], left):
        end += 1
    dropped = [index for index in range(end, len(rows)) if _summarises(rows[index], rows[:end], left)]
    for index in sorted({*dropped, *_named_total(rows, left, names)}, reverse=True):
        label = _label(rows[index], left)
        warnings.append(
            (
                numbers[index],
                f"{quoted(label) if label else 'the row without a name'} was taken for a totals row or "
                "the like, "
                "and left out. If it is data, give it another name.",
            )
        )
        del rows[index], numbers[index]
    return sorted(warnings)


def _first_filled(row: Row) -> int:
    return next((index for index, cell in enumerate(row) if cell_text(cell)), 0)


def _label(row: Row, left: int) -> str:
    return cell_text(row[left]) if left < len(row) else ""


def _drop_notes(
    rows: list[Row], numbers: list[int], names: Sequence[str], left: int
) -> list[tuple[int, str]]:
    """Cut the table at the first of its closing rows that is a note. A row that merely lacks values stays."""
    head = [[kind_of(cell) for cell in row] for row in rows[: min(20, (len(rows) + 1) // 2)]]
    valued = {index for kinds in head for index, kind in enumerate(kinds) if kind in VALUES}
    if not valued:
        return []
    keys = {name_key(name) for name in names} - {""}
    start = len(rows)
    while start > max(1, len(rows) - _SEARCHED_ROWS) and _lacks_data(rows[start - 1], valued, keys, left):
        start -= 1
    # In a file with every other line blank, a blank line sets nothing apart.
    spacing = numbers[1] - numbers[0] if start > 1 else 1
    for index in range(start, len(rows)):
        words = [cell_text(cell) for cell in rows[index] if kind_of(cell) is Kind.TEXT]
        marked = any(_NOTE.match(name_key(word)) for word in words[:1])
        apart = numbers[index] - numbers[index - 1] > spacing
        sentence = len(words) == 1 and _LIKELY_NOTE.match(name_key(words[0]))
        in_place_of_value = left in valued and kind_of(_label(rows[index], left)) is Kind.TEXT
        if marked or (words and (apart or sentence or in_place_of_value)):
            number = numbers[index]
            marked = marked and (left in valued or not any(kind_of(cell) in VALUES for cell in rows[index]))
            del rows[index:], numbers[index:]
            doubt = f"{quoted(words[0])} and any rows below it were left out as notes."
            return [] if marked else [(number, doubt)]
    return []


def _lacks_data(row: Row, valued: set[int], keys: set[str], left: int) -> bool:
    label = name_key(_label(row, left))
    if label in keys:
        return False  # The last row of a pair table, with its triangle left blank.
    kinds = [kind_of(cell) for cell in row]
    values = {index for index, kind in enumerate(kinds) if kind in VALUES and index in valued}
    words = [cell_text(cell) for cell, kind in zip(row, kinds, strict=True) if kind is Kind.TEXT]
    if re.match(rf"({_NOTE_WORDS}) ?:", label):
        return len(values) <= 1  # The year of "Source: Landsvirkjun, 2024" is no value.
    if (
        not _NOTE.match(label)
        and len(words) == 1
        and Kind.MISSING in kinds[left + 1 :]
        and left not in valued
    ):
        return False  # Someone has marked this row's values as unknown.
    # Exports from R number their notes like any other row.
    numbered_note = (
        values == {left} and len(valued) > 2 and any(_NOTE.match(name_key(word)) for word in words)
    )
    return not values or numbered_note


def _named_total(rows: list[Row], left: int, names: Sequence[str]) -> list[int]:
    """Rows anywhere that are called just "Total", "Weights" or the like. "Total renewal" is a name."""
    # Among dates or numbers, a word further up is refused anyway when its column is parsed.
    start = max(0, len(rows) - _SEARCHED_ROWS) if kind_of(_label(rows[0], left)) in VALUES else 0
    labels = [_label(row, left) for row in rows[start:]]
    totals = {label for label in set(labels) if _is_total(name_key(label), names)}
    return [index for index, label in enumerate(labels, start) if label in totals]


def _is_total(label: str, names: Sequence[str]) -> bool:
    if _WEIGHTS_LABEL.fullmatch(label):
        return label not in map(name_key, names)  # In a pair table it is a criterion.
    return _TOTAL_LABEL.fullmatch(label) is not None


def _may_summarise(row: Row, left: int) -> bool:
    return any(pattern.fullmatch(name_key(_label(row, left))) for pattern, _ in _SUMMARIES)


def _summarises(row: Row, data: list[Row], left: int) -> bool:
    """Whether every number of the row is the sum, mean, least or greatest of its column, as its name says."""
    label = name_key(_label(row, left))
    summary = next(function for pattern, function in _SUMMARIES if pattern.fullmatch(label))
    columns = [index for index in range(left + 1, len(row)) if read_number(row[index])]
    # With a number in the first column, a row without one is just a row with an empty cell.
    if not columns or (not label and kind_of(_label(data[0], left)) is Kind.NUMBER):
        return False
    # Where all rows agree, any row is their greatest: Max may just be one of the experts.
    if summary is not sum and len({tuple(other[left + 1 :]) for other in data}) == 1:
        return False
    # Words beside an empty name mean that the name above holds for this row too.
    if not label and any(kind_of(cell) is Kind.TEXT for cell in row):
        return False
    return all(
        any(
            _agrees(row[index], [other[index] for other in data if index < len(other)], summary, mark)
            for mark in ".,"
        )
        for index in columns
    )


def _agrees(cell: Cell, cells: list[Cell], summary: Callable[[list[float]], float], mark: str) -> bool:
    readings = [reading.value(mark) for reading in map(read_number, [cell, *cells]) if reading]
    stated, *values = (math.nan if value is None else value for value in readings)
    return bool(values) and math.isclose(stated, summary(values), rel_tol=_ROUNDING)
