import re
import zipfile
from pathlib import Path

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment

from tests.support.paper import EXAMPLE_COSTS, example
from tests.support.workbooks import add_sheet, audit, close, parts, stored, type_into
from xlcbm import FileError, InputError, optimise, refresh_workbook
from xlcbm.xlsx.package import MOST_UNPACKED_MB, Package


def assert_answers_for(path, behaviour):
    best = optimise(behaviour, EXAMPLE_COSTS)
    found = stored(path, "status", "opportunistic_threshold", "cost_rate", "saving")
    assert found == close(["OK", best.opportunistic_threshold, best.cost_rate, best.saving])


def assert_refused(path, error, message):
    before = path.read_bytes()
    with pytest.raises(error, match=message):
        refresh_workbook(path)
    assert path.read_bytes() == before
    assert not list(path.parent.glob("*.tmp"))


def mine(path, data_only=True):
    book = openpyxl.load_workbook(path, data_only=data_only, read_only=True)
    return next(book["Mine"].values)


@pytest.mark.slow
def test_a_new_behaviour_gets_its_table_and_only_values_change(calculator):
    type_into(calculator, life_scale=3500, machine_mtbf="INF")
    before = parts(calculator)
    calculator.chmod(0o640)
    assert refresh_workbook(calculator) == []
    assert_answers_for(calculator, example(life_scale=3500, machine_mtbf="never"))
    assert calculator.stat().st_mode & 0o777 == 0o640

    after = parts(calculator)
    assert list(after) == list(before)
    for name in before:
        if "worksheets/sheet" in name or "charts/chart" in name:
            assert re.findall(rb"<(?:c:)?f[ >].*?f>", after[name]) == re.findall(rb"<(?:c:)?f[ >].*?f>", before[name])
        else:
            assert after[name] == before[name], name
    assert f"<c:v>{stored(calculator, 'p_failure')[0]:.15g}".encode() in after["xl/charts/chart1.xml"]


@pytest.mark.slow
def test_after_libreoffice_has_saved_the_file(office, calculator):
    sheet = office.open(calculator)
    sheet.set({"life_scale": "=10000/3", "life_shape": 2.2, "Calculator!O5": "=2*cost_rate"})
    sheet.save(calculator)
    assert "Refresh" in stored(calculator, "status")[0]
    assert refresh_workbook(calculator) == []
    behaviour = example(life_scale=10000 / 3, life_shape=2.2)
    assert_answers_for(calculator, behaviour)
    sheet = office.open(calculator)
    assert sheet["Calculator!O5"] == pytest.approx(2 * optimise(behaviour, EXAMPLE_COSTS).cost_rate)
    assert sheet.errors() == []


@pytest.mark.slow
def test_it_keeps_what_the_user_added(calculator):
    book = openpyxl.load_workbook(calculator)
    added = book.create_sheet("Mine")
    added.append([1750, "=cost_rate*8760", "=A1+1", "note"])
    added["A1"].comment = Comment("From the supplier", "test")
    chart = BarChart()
    chart.add_data(Reference(added, 1, 1, 3, 1))
    added.add_chart(chart, "A5")
    book["Calculator"]["C10"] = "=Mine!A1*2"
    book.save(calculator)
    before = parts(calculator)

    assert refresh_workbook(calculator) == []
    assert_answers_for(calculator, example(life_scale=3500))
    yearly = optimise(example(life_scale=3500), EXAMPLE_COSTS).cost_rate * 8760
    assert list(mine(calculator)) == close([1750, yearly, 1751, "note"])
    assert mine(calculator, data_only=False)[1] == "=cost_rate*8760"
    after = parts(calculator)
    kept = [name for name in before if re.search("comment|drawing|styles", name)]
    assert len(kept) > 3
    assert [name for name in kept if after[name] != before[name]] == []


@pytest.mark.long
@pytest.mark.slow
def test_a_file_laid_out_as_excel_saves_it(calculator):
    """Shared formulas, a calculation chain, and extension lists, which XlsxWriter never writes."""
    add_sheet(
        calculator,
        '<c r="A1"><v>2</v></c><c r="B1"><f t="shared" ref="B1:C1" si="0">A1*cost_rate</f><v>0</v></c>'
        '<c r="C1"><f t="shared" si="0"/><v>0</v></c>',
    )
    package = Package.open(calculator)
    main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    package.parts["xl/calcChain.xml"] = f'<calcChain xmlns="{main}"><c r="B1" i="99"/><c r="C1"/></calcChain>'.encode()
    extension = (
        b'<worksheet xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" mc:Ignorable="x14ac" '
        b'xmlns:x14ac="http://schemas.microsoft.com/office/spreadsheetml/2009/9/ac" '
    )
    for part in package.sheets().values():
        content = package.parts[part].replace(b"<worksheet ", extension, 1)
        package.parts[part] = content.replace(b"<row ", b'<row x14ac:dyDescent="0.25" ')
    package.parts["xl/workbook.xml"] = package.parts["xl/workbook.xml"].replace(b' fullCalcOnLoad="1"', b"")
    calculator.write_bytes(package.to_bytes())
    type_into(calculator, life_shape=3)

    assert refresh_workbook(calculator) == []
    rate = optimise(example(life_shape=3), EXAMPLE_COSTS).cost_rate
    assert mine(calculator) == pytest.approx((2, 2 * rate, 2 * rate**2))
    assert b'fullCalcOnLoad="1"' in parts(calculator)["xl/workbook.xml"]


@pytest.mark.slow
def test_a_function_unknown_here_keeps_its_formula_and_its_last_result(calculator):
    add_sheet(
        calculator,
        '<c r="A1"><f>_xll.RATE_OF("EUR")</f><v>1.25</v></c><c r="B1"><f>A1*cost_rate</f><v>0</v></c>',
    )
    type_into(calculator, life_shape=3)
    assert refresh_workbook(calculator) == []
    assert mine(calculator) == pytest.approx((1.25, 1.25 * optimise(example(life_shape=3), EXAMPLE_COSTS).cost_rate))
    assert mine(calculator, data_only=False)[0] == '=_xll.RATE_OF("EUR")'
    assert audit(calculator) == []


@pytest.mark.slow
def test_a_circular_reference_on_an_added_sheet_does_not_stop_it(calculator):
    add_sheet(calculator, '<c r="A1"><f>B1+1</f><v>5</v></c><c r="B1"><f>A1/2</f><v>7</v></c>')
    type_into(calculator, life_shape=3)
    assert refresh_workbook(calculator) == []
    assert_answers_for(calculator, example(life_shape=3))
    assert (mine(calculator), mine(calculator, data_only=False)) == ((5, 7), ("=B1+1", "=A1/2"))


def test_an_input_formula_without_a_result_is_named(calculator):
    type_into(calculator, life_scale="=life_scale+1")
    assert_refused(calculator, FileError, "life_scale is a formula")


def test_a_circular_reference_on_the_calculator_costs_only_its_own_result(calculator):
    type_into(calculator, life_shape=3, component="=component+1")
    notes = refresh_workbook(calculator)
    assert re.match(r"Calculator!\w+ keeps its last result.*circular", notes[0])
    assert_answers_for(calculator, example(life_shape=3))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"life_scale": None}, "life_scale is missing"),
        ({"life_scale": "2000"}, "life_scale is the text '2000'"),
        ({"life": None}, "life is missing"),
        ({"travel_cost": -3}, "travel_cost is -3"),
        ({"behaviour": "gone"}, "behaviour is 'gone'"),
        ({"behaviour_list": [[], ["pump", None, None, -5]]}, r"Behaviour 2 .*'pump'.*life_scale is -5"),
        ({"behaviour_list": [[], [None, None, None, 5]]}, "Behaviour 2 .* needs a name"),
        ({"behaviour_list": [["a"], ["A"]]}, "Behaviour 2 .* needs a name of its own"),
    ],
)
def test_bad_inputs_are_refused(calculator, changes, message):
    type_into(calculator, **changes)
    assert_refused(calculator, InputError, message)


@pytest.mark.parametrize("lock", ["~$calculator.xlsx", ".~lock.calculator.xlsx#"])
def test_an_open_file_is_refused(calculator, lock):
    calculator.with_name(lock).touch()
    assert_refused(calculator, FileError, "locked")


def test_a_read_only_file_is_refused(calculator):
    calculator.chmod(0o444)
    assert_refused(calculator, FileError, "read-only")


def test_a_newer_format_is_refused(calculator):
    type_into(calculator, xlcbm_format=99)
    assert_refused(calculator, FileError, "format version 99.*upgrade")


def test_a_foreign_workbook_is_refused(tmp_path):
    openpyxl.Workbook().save(tmp_path / "other.xlsx")
    assert_refused(tmp_path / "other.xlsx", FileError, "not an xlcbm calculator")


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda content: content[: len(content) // 2], "damaged"),
        (lambda content: content[:90_000] + bytes(50) + content[90_050:], "damaged"),
        (lambda content: b"", "not an .xlsx"),
        (lambda content: b"\xd0\xcf\x11\xe0" + content, "password"),
    ],
)
def test_a_damaged_file_is_refused(calculator, damage, message):
    calculator.write_bytes(damage(calculator.read_bytes()))
    assert_refused(calculator, FileError, message)


@pytest.mark.parametrize("sheet", ["Calculator", "Workings", "Stored tables"])
def test_a_sheet_of_broken_xml_is_refused(calculator, sheet):
    package = Package.open(calculator)
    part = package.sheets()[sheet]
    package.parts[part] = package.parts[part][:3000]
    calculator.write_bytes(package.to_bytes())
    assert_refused(calculator, FileError, "damaged")


def test_an_oversized_file_is_refused_by_its_unpacked_size(calculator):
    with (
        zipfile.ZipFile(calculator, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("big", "w") as big,
    ):
        for _ in range(MOST_UNPACKED_MB):
            big.write(bytes(10**6))
    assert_refused(calculator, FileError, f"limit is {MOST_UNPACKED_MB} MB")


def test_a_failure_while_saving_leaves_the_old_file(calculator, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "replace", full)
    assert_refused(calculator, FileError, "No space left")


def test_a_save_by_someone_else_meanwhile_is_not_overwritten(calculator):
    def save_once(step, done, total):
        if step == "Saving":
            calculator.write_bytes(b"newer work")

    with pytest.raises(FileError, match="changed by another program"):
        refresh_workbook(calculator, progress=save_once)
    assert calculator.read_bytes() == b"newer work"


@pytest.mark.parametrize("saved", ["format-1.xlsx", "format-2.xlsx", None])
def test_scatter_charts_keep_their_x_values_as_numbers(calculator, saved):
    """As text, they would be drawn at 1, 2, 3... by a viewer that does not calculate."""
    if saved:
        calculator.write_bytes((Path(__file__).parents[2] / "formats" / saved).read_bytes())
        refresh_workbook(calculator)
    charts = b"".join(content for name, content in parts(calculator).items() if name.startswith("xl/charts/chart"))
    assert set(re.findall(rb"<c:xVal><c:(\w+)Ref><c:f>[^<]*</c:f><c:(\w+)Cache>", charts)) == {(b"num", b"num")}
