"""Looking into workbook files, and changing them as a user would, with no spreadsheet program."""

import math
import re
import zipfile

import openpyxl
import pytest
from openxml_audit import OpenXmlValidator

from xlcbm.xlsx.cells import Cells
from xlcbm.xlsx.package import MAIN, Package


def stored(path, *names):
    """Stored results by defined name, as a second reader (openpyxl) sees them."""
    book = openpyxl.load_workbook(path, data_only=True, read_only=True)
    places = (next(book.defined_names[name].destinations) for name in names)
    values = [book[sheet][cell.replace("$", "")].value for sheet, cell in places]
    book.close()
    return values


def close(expected, margin=2e-12):
    """Nested values, to compare with a sheet's: text exactly, numbers to the digits that a sheet keeps."""
    if isinstance(expected, dict):
        return {key: close(value, 1e-10 if key in ("p_pm", "p_cm") else margin) for key, value in expected.items()}
    if isinstance(expected, list | tuple):
        return [close(value, margin) for value in expected]
    # Savings are rounded to 12 decimals on both sides; a workbook stores p_pm to 10, and derives p_cm.
    return expected if isinstance(expected, str) else pytest.approx(expected, rel=1e-11, abs=margin)


def stored_differences(sheet, path):
    """The cells of visible sheets whose stored result is not what LibreOffice has just calculated."""
    book = openpyxl.load_workbook(path, data_only=True, read_only=True)
    different = []
    for page in (page for page in book if page.sheet_state == "visible"):
        calculated = sheet.rows(f"{page.title}!{page.calculate_dimension()}")
        for cells, values in zip(
            page.iter_rows(min_row=page.min_row, min_col=page.min_column), calculated, strict=True
        ):
            for cell, value in zip(cells, values, strict=True):
                kept = "" if cell.value is None else cell.value
                numbers = isinstance(kept, int | float) and isinstance(value, float)
                if kept != value and not (numbers and math.isclose(kept, value, rel_tol=1e-11, abs_tol=2e-12)):
                    different.append((page.title, cell.coordinate, kept, value))
    book.close()
    return different[:20]


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def type_into(path, **values):
    """Put numbers, text, '=formulas' or None into named cells, and leave all stored results as they are."""
    package = Package.open(path)
    cells = Cells(package)
    for name, value in values.items():
        area = cells.area(name)
        sheet = package.xml(cells.sheets[area.sheet])
        found = {cell.get("r"): cell for cell in sheet.iter(f"{MAIN}c")}
        for places, row in zip(area.addresses(), value if isinstance(value, list) else [[value]], strict=False):
            for place, entry in zip(places, row, strict=False):
                _fill(found[place], entry)
        package.set_xml(cells.sheets[area.sheet], sheet)
    path.write_bytes(package.to_bytes())


def _fill(cell, value):
    def child(parent, tag, text=None):
        parent.append(parent.makeelement(MAIN + tag))
        parent[-1].text = text
        return parent[-1]

    cell[:] = []
    cell.attrib.pop("t", None)
    if isinstance(value, str) and value.startswith("="):
        child(cell, "f", value[1:])
    elif isinstance(value, str):
        cell.set("t", "inlineStr")
        child(child(cell, "is"), "t", value)
    elif value is not None:
        child(cell, "v", repr(value))


def audit(path, rows=150):
    """What openxml-audit finds. Its time grows with the cells, so sheets are cut to `rows` (None for all)."""
    if rows:
        package = Package.open(path)
        for part in package.sheets().values():
            rest = rb'<row r="%d".*(?=</sheetData>)' % (rows + 1)
            package.parts[part] = re.sub(rest, b"", package.parts[part], flags=re.DOTALL)
        path = path.with_name(f"cut-{path.name}")
        path.write_bytes(package.to_bytes())
    return [str(error) for error in OpenXmlValidator().validate(path).errors]


def add_sheet(path, cells):
    """A sheet of raw cells, added without touching the others."""
    package = Package.open(path)
    namespace = "http://schemas.openxmlformats.org"
    package.parts["xl/worksheets/mine.xml"] = (
        f'<worksheet xmlns="{namespace}/spreadsheetml/2006/main">'
        f'<sheetData><row r="1">{cells}</row></sheetData></worksheet>'
    ).encode()
    relations = f"{namespace}/officeDocument/2006/relationships"
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
    for part, end, entry in (
        (
            "[Content_Types].xml",
            "</Types>",
            f'<Override PartName="/xl/worksheets/mine.xml" ContentType="{kind}"/>',
        ),
        ("xl/workbook.xml", "</sheets>", f'<sheet xmlns:r="{relations}" name="Mine" sheetId="99" r:id="mine"/>'),
        (
            "xl/_rels/workbook.xml.rels",
            "</Relationships>",
            f'<Relationship Id="mine" Type="{relations}/worksheet" Target="worksheets/mine.xml"/>',
        ),
    ):
        package.parts[part] = package.parts[part].replace(end.encode(), (entry + end).encode())
    path.write_bytes(package.to_bytes())
