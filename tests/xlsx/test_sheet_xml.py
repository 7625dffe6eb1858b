"""Storing values in a sheet's XML, however it is spelt. openpyxl is the independent reader."""

import io
import re

import openpyxl
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from xlcbm.errors import FileError
from xlcbm.xlsx.areas import Area
from xlcbm.xlsx.cells import Cells
from xlcbm.xlsx.package import Package
from xlcbm.xlsx.sheet_xml import Strip
from xlcbm.xlsx.spelling import escaped

PART, ROWS, COLUMNS = "xl/worksheets/sheet1.xml", 14, 4
ALL = Area("S", 0, 0, ROWS - 1, COLUMNS - 1)
VALUES = st.sampled_from([0.0, 1.0, 2.5, -1e-30, 12.0, True, "a", "{0}", "100%", '1"', "<v>&", "ξ"])
SPELLINGS = {
    "usual": lambda xml: xml,
    "indented": lambda xml: re.sub(r"(<(?:row|c|v|f)\b|</row>)", r"\n  \1", xml),
    "single quotes": lambda xml: re.sub(r' (r|s|t)="(\w+)"', r" \1='\2'", xml),
    "place last": lambda xml: re.sub(r'<(c|row) (r="\w+")([^>/]*)', r"<\1\3 \2", xml),
    "prefixed": lambda xml: re.sub(r"<(/?)(\w+[ />])", r"<\1x:\2", xml).replace("xmlns=", "xmlns:x="),
}


def package_of(grid, spelling="usual"):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet("S")
        # The number of a format may be that of a row.
        looks = [book.add_format({"font_size": 8 + column}) for column in range(COLUMNS)]
        sheet.set_row(5, 30)
        for (row, column), value in grid.items():
            if value == "=":
                sheet.write_formula(row, column, '=IF(1<2,"{x}",3)', looks[column], 7)
            else:
                sheet.write(row, column, value, looks[column % COLUMNS])
    package = Package.from_bytes(buffer.getvalue(), "test")
    package.parts[PART] = SPELLINGS[spelling](package.parts[PART].decode()).encode()
    return package


def strip(top, column, values):
    kinds = [{float: "", bool: "b", str: "str"}[type(value)] for value in values]
    return Strip(top, column, kinds, [escaped(one) if type(one) is str else f"{one:g}" for one in values])


def read(package, **options):
    sheet = openpyxl.load_workbook(io.BytesIO(package.to_bytes()), **options).active
    return [sheet.cell(row + 1, column + 1) for row in range(ROWS) for column in range(COLUMNS)]


@pytest.mark.slow
@settings(max_examples=150, deadline=None, derandomize=True)
@given(
    st.dictionaries(
        st.tuples(st.integers(0, ROWS - 3), st.integers(0, COLUMNS - 1)),
        VALUES | st.sampled_from([None, "="]),
        max_size=40,
    ),
    st.dictionaries(
        st.integers(0, COLUMNS - 1), st.tuples(st.integers(0, 6), st.lists(VALUES, min_size=1, max_size=8))
    ),
    st.sampled_from(list(SPELLINGS)),
)
def test_stored_values_change_and_all_else_stays(grid, changes, spelling):
    before, package = read(package_of(grid)), package_of(grid, spelling)
    expected = {place: 7.0 if value == "=" else value for place, value in grid.items()}
    for column, (top, values) in changes.items():
        expected |= {(row, column): value for row, value in enumerate(values, top)}
    expected = [expected.get(divmod(index, COLUMNS)) for index in range(ROWS * COLUMNS)]

    cells = Cells(package)
    cells.sheet("S").store(strip(top, column, values) for column, (top, values) in changes.items())
    cells.save()

    assert [cell.value for cell in read(package, data_only=True)] == expected == Cells(package).flat(ALL)
    for column in range(COLUMNS):
        assert cells.flat(ALL._replace(left=column, right=column, bottom=2)) == expected[column::COLUMNS][:3]
    for old, new in zip(before, read(package), strict=True):
        assert (new.font.sz, new.data_type == "f" and new.value) == (old.font.sz, old.data_type == "f" and old.value)


def test_a_column_of_numbers_is_not_confused_with_text_that_is_stored_by_number():
    cells = Cells(package_of({(0, 0): 1.0, (1, 0): "first string", (2, 0): True, (3, 0): 4.0, (4, 0): 5.0}))
    assert cells.flat(Area("S", 0, 0, 3, 0)) == [1.0, "first string", True, 4.0]
    assert cells.flat(Area("S", 3, 0, 4, 0)) == [4.0, 5.0]
    assert cells.extent("S") == (4, 0)


def test_a_long_row_is_read_rightly_after_its_cells_have_grown():
    cells, row = Cells(package_of({(0, column): column + 0.5 for column in range(200)})), Area("S", 0, 0, 0, 200)
    assert cells.flat(row) == [*(column + 0.5 for column in range(200)), None]
    cells.sheet("S").store([strip(0, 0, ["much longer than it was"]), strip(0, 200, [7.0])])
    assert cells.flat(row)[::100] == ["much longer than it was", 100.5, 7.0]
    cells.sheet("S").set_text(row, "a")
    assert cells.flat(row)[::100] == ["a", 100.5, 7.0]


def test_a_cell_that_is_cut_short_is_refused():
    package = package_of({(0, 0): 1.0})
    package.parts[PART] = package.parts[PART].replace(b"</v></c>", b"")
    with pytest.raises(FileError, match="not valid XML"):
        Cells(package).flat(Area("S", 0, 0, 0, 0))
