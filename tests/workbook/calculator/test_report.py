import datetime
import re
from pathlib import Path

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.packaging.relationship import Relationship
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.workbook.external_link.external import ExternalBook, ExternalLink, ExternalSheetNames

from tests.support.paper import EXAMPLE_COSTS, example, ratios
from tests.support.workbooks import add_sheet, audit, close, parts, stored, type_into
from xlcbm import __version__, optimise, write_report


@pytest.fixture(scope="module")
def report(built, tmp_path_factory):
    """From a calculator with a stale table, and a sheet that leans on the add-in and on another file."""
    source = tmp_path_factory.mktemp("report") / "source.xlsx"
    book = openpyxl.load_workbook(built)
    link = ExternalLink(externalBook=ExternalBook(ExternalSheetNames(["Prices"]), id="rId1"))
    link.file_link = Relationship(type="externalLinkPath", Target="prices.xlsx", TargetMode="External", Id="rId1")
    book._external_links.append(link)
    book.defined_names["price"] = DefinedName("price", attr_text="[1]Prices!$A$1")
    book["Calculator"]["C10"].comment = Comment("From the supplier", "test")
    book.save(source)
    add_sheet(
        source,
        '<c r="A1"><f>CBM_OPTIMISE(inputs_in_use,"saving")</f><v>0.5</v></c><c r="B1"><f>[1]Prices!A1</f><v>12</v></c>'
        '<c r="C1"><f>2*price</f><v>24</v></c><c r="D1"><f>C1+cost_rate</f></c>'
        '<c r="E1" t="str"><f>"CBM_TABLE( [1]"</f><v>x</v></c>'
        '<c r="F1"><f>SUM(_xlfn.ANCHORARRAY($A$1))</f><v>0.5</v></c>',
    )
    type_into(source, life_scale=3000, component="+not a formula")
    before = source.read_bytes()
    notes = write_report(source, source.with_name("report.xlsx"))
    assert source.read_bytes() == before
    assert "On 'Mine', 4 of the formulas" in notes[-1]
    return source.with_name("report.xlsx")


@pytest.mark.slow
def test_it_opens_on_a_dated_summary(report):
    book = openpyxl.load_workbook(report, data_only=True, read_only=True)
    assert book.sheetnames[0] == book.active.title == "Summary"
    text = " ".join(str(value) for row in book["Summary"].values for value in row)
    best = optimise(example(life_scale=3000), EXAMPLE_COSTS)
    for part in (f"passes {best.opportunistic_threshold:.0%}", f"{best.saving:.1%} less", "3000", "+not a formula"):
        assert part in text
    [day] = re.findall(rf"xlcbm {__version__} on (\S+)\.", text)
    assert datetime.date.today() - datetime.date.fromisoformat(day) <= datetime.timedelta(1)
    assert sum(b'tabSelected="1"' in content for content in parts(report).values()) == 1
    assert re.search(rb'Print_Area" localSheetId="0">\'?Summary', parts(report)["xl/workbook.xml"])


def test_it_needs_nothing_outside_and_keeps_the_rest(report):
    content = parts(report)
    assert not [name for name in content if re.search("external|vba", name)]
    assert not re.search(rb"external|\[1\]", content["xl/workbook.xml"] + content["[Content_Types].xml"])
    assert any(b"From the supplier" in part for part in content.values())
    formulas = next(openpyxl.load_workbook(report, read_only=True)["Mine"].values)
    # The add-in's result was of another life, so it is not kept.
    assert formulas == ("#N/A", 12, 24, "=C1+cost_rate", '="CBM_TABLE( [1]"', "#N/A")
    results = next(openpyxl.load_workbook(report, read_only=True, data_only=True)["Mine"].values)
    assert results[3] == close(24 + stored(report, "cost_rate")[0])


def test_its_costs_stay_live(office, report):
    sheet = office.open(report)
    sheet.set({name: cost for name, cost in vars(ratios(2, 4)).items() if cost})
    saving = optimise(example(life_scale=3000), ratios(2, 4)).saving
    assert sheet["saving"] == close(saving)
    assert f"{saving:.1%} less" in str(sheet.rows("Summary!A1:H30"))
    assert sheet.errors() == ["Mine.A1,Mine.F1"]


@pytest.mark.slow
@pytest.mark.parametrize("old", [False, True], ids=["this format", "format 1, live"])
def test_it_prints_in_eight_pages_without_workings_or_spare_lists(office, built, tmp_path, old):
    write_report(Path(__file__).parents[2] / "formats" / "format-1.xlsm" if old else built, tmp_path / "report.xlsx")
    book = openpyxl.load_workbook(tmp_path / "report.xlsx", read_only=True)
    assert [book[title].sheet_state for title in ("Frontier", "Behaviours")] == ["hidden"] * 2
    office.open(tmp_path / "report.xlsx").save(tmp_path / "report.pdf")
    assert 7 <= len(re.findall(rb"/Type ?/Page\b", (tmp_path / "report.pdf").read_bytes())) <= 8


@pytest.mark.slow
def test_a_plain_report_passes_the_audit(xlcbm, calculator):
    output = calculator.with_name("report.xlsx")
    assert xlcbm("report", calculator, "-o", output)[0] == 0
    assert audit(output) == []
    # Without this mark, LibreOffice smooths every line and labels every bar with all its names.
    assert b"<AppVersion>12.0000<" in parts(output)["docProps/app.xml"]


@pytest.mark.parametrize(
    ("name", "message"), [("calculator.xlsx", "itself"), ("old.xlsx", "--force"), ("a.pdf", ".xlsx")]
)
def test_it_overwrites_nothing_unasked(xlcbm, calculator, name, message):
    calculator.with_name("old.xlsx").write_text("my work")
    before = {path: path.read_bytes() for path in calculator.parent.iterdir()}
    status, _, errors = xlcbm("report", calculator, "-o", calculator.with_name(name))
    assert status == 2
    assert message in errors
    assert {path: path.read_bytes() for path in calculator.parent.iterdir()} == before
