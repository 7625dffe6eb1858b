"""What a manager reads, in LibreOffice: the user's units, the Summary, the picture, and the sheets under edits."""

import math
import re
import shutil
import subprocess

import pytest
from lxml import etree
from pytest import approx
from scipy import stats

from tests.support.paper import example
from tests.support.workbooks import parts
from xlcbm import Costs, optimise, write_report
from xlcbm.analysis.system import remaining_life_policy
from xlcbm.workbook.calculator.build import build
from xlcbm.workbook.calculator.contents import Contents

SHEETS = ("Sensitivity", "Landscape", "PM comparison", "Downtime", "Frontier", "Summary")
COSTS = Costs(replacement_cost=200, travel_cost=130, breakdown_cost=700)
TYPED_IN = example(life_scale=1906.996046)
LIBRARY = {
    "Bent": example(degradation="exponential", curvature=2, life="gamma", life_scale=600, life_shape=4),
    "Forecast": example(life="lognormal", life_shape=0.5, policy="remaining-life"),
}
UNITS = {"time_unit": "days", "currency": "€", "level_unit": "mm", "new_level": 12, "failure_level": 2}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("sheets") / "sheets.xlsx"
    path.write_bytes(build(Contents(TYPED_IN, COSTS, listed=LIBRARY, examples=["replacement_cost", "pm_interval"])))
    return path


@pytest.fixture
def sheet(office, path):
    return office.open(path)


def seen(sheet, title):
    """A sheet's cells, with the hidden rows that its charts draw."""
    return sheet.rows(f"{title}!A1:CZ360")


def texts(sheet, title):
    return [value for row in seen(sheet, title) for value in row if isinstance(value, str) and value]


def inputs_listed(sheet):
    rows = sheet.rows("Summary!B1:G70")
    below = rows[[row[0] for row in rows].index("What it rests on") + 1 :]
    return {label: value for row in below for label, value in zip(row[::2], row[1::2], strict=True) if value}


def drawn(sheet, path, title):
    """The points of each series of the chart on the Summary or the Calculator that has the PM visits."""
    for content in (content for name, content in parts(path).items() if name.startswith("xl/charts/chart")):
        series = [
            [place.text.replace("$", "") for place in one.iterfind(".//{*}f")]
            for one in etree.fromstring(content).iterfind(".//{*}ser")
        ]
        if series[0][0].startswith(title) and sheet[series[0][0]] == "PM visits":
            named = [places for places in series if len(places) == 3]
            return {sheet[name]: (sheet.rows(x)[0], sheet.rows(y)[0]) for name, x, y in named}
    raise AssertionError(f"{title} has no picture")


@pytest.mark.slow
def test_every_label_follows_the_units_under_both_policies(sheet, path):
    sheet.set(UNITS)
    for behaviour in ("Bent", "Forecast"):
        sheet.set(behaviour=behaviour)
        for title in SHEETS:
            words = texts(sheet, title)
            assert "OK" in words
            assert [text for text in words if re.search(r"\bhour|money|Figure", text)] == []
            assert any("days" in text for text in words) or (title, behaviour) == ("Landscape", "Bent")
        assert {"Sensor reading, mm: three components, and when each is replaced", "Age, days", "Failure: 2 mm"} <= set(
            texts(sheet, "Summary")
        )
    assert "The best setting: forecast days left" in texts(sheet, "Sensitivity")
    sheet.set(time_unit="km")
    assert "Downtime per km, hours" in texts(sheet, "Frontier")
    assert sheet.errors() == []
    # A chart's own words cannot follow a cell in LibreOffice, so they must hold no unit.
    charts = b"".join(content for name, content in parts(path).items() if name.startswith("xl/charts/chart"))
    assert [text for text in re.findall(rb"<a:t>([^<]*)", charts) if re.search(rb"hour|Figure", text)] == []


def test_the_summary_lists_the_inputs_that_apply_and_marks_examples(sheet):
    expected = {
        "Degradation": "linear",
        "Life distribution": "weibull",
        "Life scale": "1,907 hours",
        "Life shape": "1.5",
        "PM interval": "1,000 hours *",
        "Machine MTBF": "2,000 hours",
        "Preparation time": "150 hours",
        "PM timing": "random",
        "Policy": "level",
        "Replacement cost": "200 *",
        "Travel cost": "130",
        "Breakdown cost": "700",
    }
    assert inputs_listed(sheet) == expected
    assert sheet["example_note"] in texts(sheet, "Summary")
    sheet.set(replacement_cost=210, monitoring_cost=0.05, currency="€", behaviour="Bent")
    listed = inputs_listed(sheet)
    assert set(listed) - set(expected) == {"Curvature", "Monitoring cost"}
    assert (listed["Replacement cost"], listed["Monitoring cost"]) == ("€210", "€0.05 per hour")
    assert not any("example" in text or "*" in text for text in texts(sheet, "Summary"))


def test_the_picture_follows_the_costs_on_a_falling_sensor(sheet, path):
    sheet.set(UNITS, behaviour="Bent", breakdown_cost=5000)
    best = optimise(LIBRARY["Bent"], Costs(replacement_cost=200, travel_cost=130, breakdown_cost=5000))
    lines = drawn(sheet, path, "Summary")
    assert drawn(sheet, path, "Calculator") == lines
    for label, threshold in zip(("Replace at next visit", "Book an extra visit"), best.pair, strict=True):
        level = 12 - 10 * threshold
        assert lines[f"{label}: {level:.3g} mm"][1] == approx([level] * 25)
    assert set(lines["PM visits"][0]) == {0, 1000, 2000, 3000}

    flagged, booked = (math.log1p(threshold * math.expm1(2)) / 2 for threshold in best.pair)
    for label, share in (("Quick", 0.2), ("Usual", 0.5), ("Slow", 0.8)):
        life = stats.gamma(4, scale=600).ppf(share)
        ends = {"fails": life, "at a PM visit": 1000 * math.ceil(flagged * life / 1000)}
        ends["at an extra visit"] = booked * life + 150
        how = min(ends, key=ends.get)
        ages, levels = lines[f"{label} one: {how}"]
        assert ages[-1] == approx(ends[how])
        assert levels == approx([12 - 10 * math.expm1(2 * age / life) / math.expm1(2) for age in ages])


@pytest.mark.slow
def test_the_picture_draws_a_horizon_where_the_forecast_equals_it(sheet, path):
    sheet.set(behaviour="Forecast")
    lines, rule = drawn(sheet, path, "Summary"), remaining_life_policy(LIBRARY["Forecast"])
    horizons = optimise(LIBRARY["Forecast"], COSTS).pair
    for label, horizon in zip(("Replace at next visit", "Book an extra visit"), horizons, strict=True):
        ages, levels = lines[f"{label}: {horizon:,g} hours left"]
        forecasts = [rule.remaining_life(level / 100, age) for age, level in zip(ages[1:], levels[1:], strict=True)]
        assert forecasts == approx([horizon] * 24)


@pytest.mark.sweep
@pytest.mark.slow
@pytest.mark.parametrize("deleted", SHEETS)
def test_deleting_a_sheet_leaves_the_others_right(sheet, deleted):
    others = [title for title in SHEETS if title != deleted]
    before = {title: seen(sheet, title) for title in others}
    sheet.edit("delete", deleted).set({})
    assert (sheet["status"], sheet.errors()) == ("OK", [])
    changed = {title for title in others if seen(sheet, title) != before[title]}
    # The downtimes are typed on the Downtime sheet; what needs them goes with it.
    assert changed == ({"Sensitivity", "Frontier"} if deleted == "Downtime" else set())
    if changed:
        assert "Downtime sheet" in sheet["Frontier!B3"]
        assert not any(isinstance(value, float) for row in sheet.rows("Frontier!A4:H60") for value in row)
        assert set(sheet.rows("grid_two_sides")[1]) == {""}
        assert seen(sheet, "Sensitivity")[:98] == before["Sensitivity"][:98]


@pytest.mark.slow
def test_a_copy_with_other_inputs_shows_no_result_in_its_cells_or_charts(sheet):
    changed = {"Sensitivity": "C6", "Landscape": "C6", "Downtime": "C7"}
    for title, cell in changed.items():
        sheet.edit("copy", title, f"{title} 2").set({f"{title} 2!{cell}": 0.07})
    before = {title: seen(sheet, f"{title} 2") for title in changed}
    sheet.edit("copy", "Summary", "Summary 2").set(travel_cost=900, behaviour="Bent")
    for title in changed:
        assert sheet[f"{title}!B3"] == "OK"
        assert "copy" in sheet[f"{title} 2!B3"]
        assert seen(sheet, f"{title} 2") == before[title]
    # It has no inputs, so its copy is as right as it is.
    assert seen(sheet, "Summary 2") == seen(sheet, "Summary")


@pytest.mark.slow
def test_other_rows_stay_whole_when_one_is_inserted_or_deleted(sheet):
    for title, row in {"Sensitivity": 13, "Landscape": 12, "PM comparison": 8, "Frontier": 7, "Downtime": 7}.items():
        before = seen(sheet, title)
        sheet.edit("insert_row", title, row).set({})
        assert seen(sheet, title) == [*before[:row], [""] * len(before[0]), *before[row:-1]]
        sheet.edit("delete_row", title, row).edit("delete_row", title, row).set({})
        if title != "Downtime":
            assert seen(sheet, title)[:-1] == before[:row] + before[row + 1 :]
    # There the row held an input.
    assert sheet["downtime_status"] != "OK"
    assert sheet.errors() == []


def test_sorted_rows_keep_their_results(sheet):
    for title, name in (("PM comparison", "pm_comparison"), ("Frontier", "list_frontier")):
        _, top, left = sheet.place(name)
        before = [row for row in sheet.rows(name) if row[0] != ""]
        sheet.edit("sort", title, [left, top, left + len(before[0]) - 1, top + len(before) - 1], False).set({})
        assert sheet.rows(name)[: len(before)] == before[::-1]
    _, top, left = sheet.place("travel_ratios")
    sheet.edit("insert_column", "Sensitivity", left + 2).set({})
    assert "side by side" in sheet["sensitivity_status"]
    _, top, left = sheet.place("label_of_labour_rate")
    sheet.edit("sort", "Downtime", [left, top, left + 2, top + 7], True).set({})
    assert sheet["derived_travel_cost"] == ""
    assert sheet.errors() == []


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext (Debian: poppler-utils)")
def test_a_report_prints_in_ten_pages_and_these_sheets_in_readable_type(office, path, tmp_path):
    write_report(path, tmp_path / "report.xlsx")
    office.open(tmp_path / "report.xlsx").save(tmp_path / "report.pdf")
    command = ["pdftotext", "-bbox", tmp_path / "report.pdf", "-"]
    pages = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split("<page ")[1:]
    assert len(pages) <= 10
    assert ">recommendation<" in pages[0]
    titles = (">recommendation<", ">differ?<", ">downwards<", ">exact<", ">worth<", ">Helper:<")
    checked = [next(page for page in pages if title in page) for title in titles]
    assert len(set(checked)) == len(titles)
    for page in checked:
        lines = re.findall(r'yMin="([\d.]+)" xMax="[\d.]+" yMax="([\d.]+)">[^<]*\d', page)
        heights = sorted(float(bottom) - float(top) for top, bottom in lines)
        # A line is 1.22 times as high as its type.
        assert heights[len(heights) // 2] / 1.22 >= 7.5
