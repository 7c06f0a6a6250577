import pytest
import xlsxwriter

from studies.errors import InputError
from studies.tables import ReadOptions, read_sheets, read_table
from tests.studies.tables.files import workbook

SHEETS = {
    "Read me": [["How to fill this in"], ["Put a number in each cell."]],
    "Empty": [],
    "Anna": [["name", "v"], ["A", 1]],
    "Jón": [["name", "v"], ["A", 2]],
}


@pytest.fixture
def xlsx(tmp_path):
    """Read a sheet of three variants after `change(sheet, book)`."""

    def make(change):
        with xlsxwriter.Workbook(tmp_path / "v.xlsx") as book:
            sheet = book.add_worksheet("S")
            for number, row in enumerate([["name", "v", "w"], ["A", 1.234, 1], ["B", 2, 2], ["C", 3, 3]]):
                sheet.write_row(number, 0, row)
            change(sheet, book)
        return read_table(tmp_path / "v.xlsx")

    return make


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods"])
def test_choice_of_sheet(tmp_path, ending):
    path = workbook(tmp_path / f"panel.{ending}", SHEETS)
    assert [table.sheet for table in read_sheets(path)] == ["Anna", "Jón"]
    first = read_table(path)
    assert first.numbers("v").tolist() == [1]
    assert "not 'Jón'. Choose with --sheet" in first.warnings[-1]
    for sheet in (" JÓN", 4, "4"):
        chosen = read_table(path, ReadOptions(sheet=sheet))
        assert (chosen.numbers("v").tolist(), chosen.warnings) == ([2], [])
    with pytest.raises(InputError, match=r"no sheet 'Ana'. Did you mean 'Anna'"):
        read_table(path, ReadOptions(sheet="Ana"))


def test_hidden_sheet_is_passed_over(xlsx):
    def hidden(_, book):
        sheet = book.add_worksheet("Old")
        sheet.write_column(0, 0, ["v", 1])
        sheet.hide()

    assert xlsx(hidden).warnings == []


def test_number_cells_need_no_decimal_mark_beside_text_cells(xlsx):
    assert xlsx(lambda sheet, _: sheet.write_string("B3", "2,5")).numbers("v").tolist() == [1.234, 2.5, 3]


def test_error_cell_is_not_taken_for_an_empty_one(xlsx):
    table = xlsx(lambda sheet, _: sheet.write_formula("B4", "=1/0", None, "#DIV/0!"))
    with pytest.raises(InputError, match=r"sheet 'S', row 4, column 'v'.*#DIV/0!"):
        table.numbers("v", missing_ok=True)


@pytest.mark.parametrize("stored", [0, ""])
def test_formula_that_was_never_calculated_is_not_taken_for_zero(xlsx, stored):
    table = xlsx(lambda sheet, _: sheet.write_formula("B3", "=C3*2", None, stored))
    with pytest.raises(InputError, match=r"row 3, column 'v'.*never been calculated"):
        table.numbers("v", missing_ok=True)


def test_formula_gives_its_stored_result(xlsx):
    def formulas(sheet, _):
        sheet.write_formula("B3", "=C3*2", None, 4)
        sheet.write_formula("B4", "=C4-3", None, 0)

    assert xlsx(formulas).numbers("v").tolist() == [1.234, 4, 0]


@pytest.mark.parametrize(("style", "first"), [(9, 1.234), ("0.0 %", 1.234), ('0.0"%"', 0.01234)])
def test_percent_cells_read_as_they_are_shown(xlsx, style, first):
    table = xlsx(
        lambda sheet, book: sheet.write_column(
            "B2", [0.01234, 0.07, 1], book.add_format({"num_format": style})
        )
    )
    assert table.numbers("v")[0] == first
    assert table.units == ({"v": "%"} if first > 1 else {})


def test_ods_percent_cells_and_uncalculated_formulas(tmp_path):
    percent = {"valuetype": "percentage", "value": 0.95, "numbercolumnsrepeated": 2}
    rows = [["name", "v", "w", "f"], ["A", percent, {"formula": "of:=1+1"}]]
    table = read_table(workbook(tmp_path / "v.ods", {"S": rows}))
    assert (table.numbers("v")[0], table.numbers("w")[0]) == (95, 95)
    with pytest.raises(InputError, match="never been calculated"):
        table.numbers("f", missing_ok=True)


def test_shares_under_a_percent_header_are_pointed_out_in_xls(tmp_path):
    table = read_table(workbook(tmp_path / "v.xls", {"S": [["name", "v (%)"], ["A", 0.95], ["B", 0.9]]}))
    assert table.numbers("v").tolist() == [0.95, 0.9]
    assert "formatted as percent" in table.warnings[0]


def test_merged_cell_holds_for_each_of_its_rows(xlsx):
    table = xlsx(lambda sheet, _: sheet.merge_range("B3:B4", 7))
    assert table.numbers("v").tolist() == [1.234, 7, 7]
    assert "merged" in table.warnings[0]


def test_truth_value_is_no_number(xlsx):
    with pytest.raises(InputError, match="'TRUE' is not a number"):
        xlsx(lambda sheet, _: sheet.write_boolean("B3", True)).numbers("v")


def test_stray_cell_far_away_is_refused_before_memory_is_spent(xlsx):
    with pytest.raises(InputError, match="stray cell"):
        xlsx(lambda sheet, _: sheet.write("XFD20000", 1))
