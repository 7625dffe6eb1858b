"""The calculator that a fit writes."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from pytest import approx

from tests.support.field_data import EXAMPLES, synthetic_paths
from tests.support.paper import EXAMPLE, EXAMPLE_COSTS, flags
from tests.support.workbooks import audit, stored, type_into
from xlcbm import Behaviour, optimise
from xlcbm.analysis.fitting.lives import fit_records
from xlcbm.analysis.fitting.region import find_region
from xlcbm.analysis.headline import rounded
from xlcbm.analysis.saving_range import ENDS as RANGE_ENDS
from xlcbm.cli import main
from xlcbm.data.lives import read_lives
from xlcbm.data.options import Options
from xlcbm.jobs.fit import fit_life
from xlcbm.xlsx.cells import Cells
from xlcbm.xlsx.package import Package
from xlcbm.xlsx.tabs import active_sheet

LIVES = EXAMPLES / "example-lives.csv"
DECISION = {name: value for name, value in EXAMPLE.items() if "life" not in name} | vars(EXAMPLE_COSTS)
RESULTS = ("opportunistic_threshold", "intervention_threshold", "saving")
ENDS = [f"{name}_{end}" for name in RESULTS for end in ("lowest", "highest")]


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    path = tmp_path_factory.mktemp("fitted") / "pump.xlsx"
    assert main(["fit", "life", str(LIVES), "--travel-cost", "100", "-o", str(path)]) == 0
    return path


def listed_cell(path, down, across):
    area = Cells(Package.open(path)).area("behaviour_list")
    return f"{area.sheet}!{area.addresses()[down][across]}"


def expected_ends(costs=EXAMPLE_COSTS, **machine):
    fit = fit_records(read_lives(LIVES, Options()).records, "weibull")
    optima = [optimise(Behaviour(**EXAMPLE | machine | point), costs) for point in [fit.inputs, *fit.region()]]
    # The workbook holds each input to five digits.
    return approx([end(getattr(best, name) for best in optima) for name in RESULTS for end in (min, max)], abs=1e-4)


@pytest.mark.slow
def test_it_stores_the_fit_the_data_and_the_movement(fitted):
    assert stored(fitted, "status", "fit_status", "component") == ["OK", "OK", "example-lives"]
    assert stored(fitted, *ENDS) == expected_ends()
    book = openpyxl.load_workbook(fitted, data_only=True, read_only=True)
    data = list(book["Data"].iter_rows(min_row=5, min_col=2, max_col=3, values_only=True))
    assert [f"{age},{status}" for age, status in data] == [line[6:] for line in LIVES.read_text().splitlines()[2:]]
    assert "example values" in book["Fit"]["B4"].value
    assert stored(fitted, "example_travel_cost", "example_breakdown_cost", "example_life_scale") == [0, 1, 0]
    fit = fit_life(read_lives(LIVES, Options()))
    assert stored(fitted, "life_scale", "life_shape") == pytest.approx([fit.life_scale, fit.life_shape], rel=1e-14)
    texts = " ".join(str(cell) for row in book["Fit"].iter_rows(values_only=True) for cell in row)
    assert "Read 80 rows from example-lives.csv" in texts and str(EXAMPLES) not in texts
    assert sum(sheet.sheet_state == "visible" for sheet in book) <= 11
    book.close()
    assert audit(fitted, 45) == []


@pytest.mark.slow
def test_the_saving_has_the_commands_range_and_is_rounded_to_it(fitted, office):
    given = {"current_interval": 3000, "sensor_price": 5000, "fleet_size": 40, "hours_per_year": 8760}
    costs = vars(replace(EXAMPLE_COSTS, breakdown_cost=4000))
    machine = {name: EXAMPLE[name] for name in ("pm_interval", "machine_mtbf", "preparation_time")}
    result = fit_life(read_lives(LIVES, Options())).recommend(**machine, **costs, **given).summary
    office.open(fitted).set(given | costs)
    assert [office[name] for name in RANGE_ENDS] == approx([result[name] for name in RANGE_ENDS], rel=1e-8)
    lead = [result[f"yearly_saving_over_current{end}"] for end in ("", "_lower", "_upper")]
    value, lower, upper = (f"{one:,.0f}" for one in rounded(*lead))
    assert office["Summary!B7"] == value and f"{lower} to {upper} a year, at 95%" in office["Summary!B18"]
    assert "shares of the life" in office["shape_note"] and office["shape_note"] in str(office.rows("Summary!B37:B45"))
    # A saving far larger than the costs that are compared must not round those away.
    office.set(breakdown_cost=200_000, current_interval="never")
    yearly = [office[name] * 40 * 8760 for name in ("cost_rate", "age_cost_rate", "pm_cost_rate", "current_cost_rate")]
    assert [cost for (cost,) in office.rows("Summary!E13:E16")] == approx(yearly, rel=0.05)
    office.set(behaviour="Fit: edge 3")
    assert ({office[name] for name in RANGE_ENDS}, office["range_note"], office.errors()) == ({""}, "", [])


@pytest.mark.slow
def test_its_report_prints_no_library_of_the_fits_own_workings(fitted, xlcbm, tmp_path):
    assert xlcbm("report", fitted, "-o", tmp_path / "report.xlsx")[0] == 0
    book = openpyxl.load_workbook(tmp_path / "report.xlsx", read_only=True)
    assert [book[title].sheet_state for title in ("Behaviours", "Fit")] == ["hidden", "visible"]


def test_it_has_every_defined_name_of_a_saved_fit(fitted):
    saved = Path(__file__).parents[1] / "formats" / "fitted-3.xlsx"
    assert Cells(Package.open(saved)).names.keys() <= Cells(Package.open(fitted)).names.keys()


def test_it_opens_on_the_fit_alone(fitted):
    package = Package.open(fitted)
    assert [title for title, part in package.sheets().items() if b'tabSelected="1"' in package.part(part)] == ["Fit"]
    assert active_sheet(package) == "Fit"


@pytest.mark.slow
def test_the_movement_follows_the_costs_and_hides_when_it_no_longer_applies(fitted, office):
    def ends():
        return [office[name] for name in ENDS]

    office.open(fitted).set(breakdown_cost=4000)
    assert ends() == expected_ends(replace(EXAMPLE_COSTS, breakdown_cost=4000))
    assert office["example_breakdown_cost"] == 0 and not office.errors()
    office.set(behaviour="Fit: edge 3")
    assert office["status"] == "OK" and "no longer uses" in office["fit_status"] and ends() == [""] * 6
    office.set({"behaviour": "Fit: estimate", listed_cell(fitted, 1, 4): 2.5})
    assert office["status"] == "OK" and "was changed" in office["fit_status"] and ends() == [""] * 6
    office.set(pm_interval=700)
    assert "Refresh" in office["fit_status"] and ends() == [""] * 6


@pytest.mark.slow
def test_the_movement_survives_edits_of_the_list_and_the_loss_of_its_sheets(fitted, office):
    _, top, left = office.open(fitted).place("behaviour_list")
    office.edit("sort", "Behaviours", [left, top, left + 25, top + 20], False).edit("insert_row", "Behaviours", top)
    assert office["fit_status"] == "OK" and [office[name] for name in ENDS] == expected_ends()
    office.edit("delete_row", "Behaviours", top + 15)
    assert "was changed" in office["fit_status"] and [office[name] for name in ENDS] == [""] * 6
    office.edit("delete", "Fit").edit("delete", "Data")
    assert office["status"] == "OK" and not office.errors()


@pytest.mark.slow
def test_inspections_in_days_give_a_calculator_in_days_with_every_mark(xlcbm, tmp_path, monkeypatch):
    monkeypatch.setattr("xlcbm.analysis.fitting.region._POINTS", 4)
    source, path = tmp_path / "seals.csv", tmp_path / "seals.xlsx"
    rows = ["0,900", "900,1800", "900,1800", "1800,2700", "1800,2700", "1800,2700", "2700,3600", "2700,", "3600,"]
    source.write_text(
        "\n".join(["Part,Last seen working (days),Found failed (days)", *(f"Seal,{row}" for row in rows)])
    )
    flags = ("--where", "Part=Seal", "--policy", "remaining-life", "--currency", "€")
    assert xlcbm("fit", "life", source, *flags, "-o", path)[0] == 0 and stored(path, "component") == ["Seal"]
    assert stored(path, "fit_status", "time_unit", "currency", ENDS[0]) == ["OK", "days", "€", None]
    fit = fit_life(read_lives(source, Options()))
    points = [fit.inputs, *fit.region(points=4)]
    optima = [optimise(Behaviour(**EXAMPLE | point, policy="remaining-life"), EXAMPLE_COSTS) for point in points]
    horizons = [best.opportunistic_horizon for best in optima]
    assert stored(path, "opportunistic_horizon_lowest", "opportunistic_horizon_highest") == [
        min(horizons),
        max(horizons),
    ]
    book = openpyxl.load_workbook(path, data_only=True, read_only=True)
    assert book["Fit"]["B7"].value == "Life scale α, days" and book["Data"]["F6"].value == 900
    book.close()


@pytest.mark.slow
def test_groups_are_listed_each_beside_its_own_results(xlcbm, tmp_path, office):
    source, path = tmp_path / "parts.csv", tmp_path / "parts.xlsx"
    lives = {"=Belt*": [900, 1400, 2100, 2500], "Seal": [3000, 7000, 9000, 15000]}
    rows = [f"{name},{age},F" for name, ages in lives.items() for age in ages]
    source.write_text("\n".join(["Part,Hours,Status", *rows, "New,50,S"]))
    assert xlcbm("fit", "life", source, "--group-by", "Part", "-o", path)[0] == 1
    office.open(path).set(breakdown_cost=4000, behaviour="Seal")
    costs = replace(EXAMPLE_COSTS, breakdown_cost=4000)
    optima = [optimise(Behaviour(**EXAMPLE | fit_life(ages).inputs), costs) for ages in lives.values()]
    assert office.rows("Fit!K7:M8") == [approx([*best.pair, best.saving], abs=1e-4) for best in optima]
    assert (office.rows("Fit!B7:B8"), office["saving"]) == ([["=Belt*"], ["Seal"]], office["Fit!M8"])
    assert office["fit_status"] == "OK" and not office.errors()
    office.set({listed_cell(path, 0, 4): 2.5})
    assert "no longer its fit" in office["fit_status"] and office.rows("Fit!M7:M8") == [[""], [office["saving"]]]


def ends_of(results):
    return {name: value for name in RANGE_ENDS if (value := results[name]) not in ("", None)}


def group_file(path, count):
    """The second group has many failures, and so a ring of fewer points. The last has none, and so no ring."""
    sizes = [12, 120, *[12] * (count - 3)]
    shares = [(-np.log1p(-(np.arange(size) + 0.5) / size)) ** (1 / 2.5) for size in sizes]
    rows = [f"P{part},{(4700 + 900 * part) * share:.0f},F" for part, own in enumerate(shares) for share in own]
    path.write_text("\n".join(["Part,Hours,Status", *rows, "Unfailed,3000,S", "Unfailed,4000,S"]))
    return path


@pytest.mark.slow
def test_each_of_a_few_groups_has_its_range_with_no_refresh(xlcbm, tmp_path, office):
    path, case = tmp_path / "parts.xlsx", {"breakdown_cost": 900, "sensor_price": 500}
    command = ["fit", "life", group_file(tmp_path / "parts.csv", 3), "--group-by", "Part", "--life-shape", 2.5]
    assert xlcbm(*command, "-o", path)[0] == 0
    *ranged, _ = json.loads(xlcbm(*command, *flags(DECISION | case), "--json")[1])
    office.open(path).set(case)
    for group in ranged:
        office.set(behaviour=group["group"])
        assert ends_of(office) == approx(ends_of(group), rel=1e-8)
        assert office["Summary!B18"].startswith("The data leave the saving between")
    office.set(behaviour="Unfailed")
    assert {office[name] for name in RANGE_ENDS} == {""} and "too open" in office["Summary!B18"]
    assert office.errors() == []


@pytest.mark.slow
def test_among_many_groups_the_range_follows_the_pick_at_a_refresh(xlcbm, tmp_path, office, monkeypatch):
    monkeypatch.setattr("xlcbm.workbook.fitted.rings._MOST_TABLES", 4)
    source, path = group_file(tmp_path / "parts.csv", 3), tmp_path / "parts.xlsx"
    first, second, _ = json.loads(
        xlcbm("fit", "life", source, "--group-by", "Part", *flags(DECISION), "-o", path, "--json")[1]
    )
    office.open(path)
    assert ends_of(office) == approx(ends_of(first), rel=1e-8)
    office.set(behaviour="P1")
    assert (office["status"], office["saving"]) == ("OK", approx(second["saving"]))
    assert {office[name] for name in RANGE_ENDS} == {""} and office["Summary!B18"].startswith("Refresh to see how sure")
    type_into(path, behaviour="P1")
    refreshed = json.loads(xlcbm("refresh", path, "--json")[1])
    expected = approx(ends_of(second), rel=1e-8)
    assert ends_of(dict(zip(RANGE_ENDS, stored(path, *RANGE_ENDS), strict=True))) == expected == ends_of(refreshed)


@pytest.mark.slow
def test_a_refresh_brings_the_region_to_a_new_machine(fitted, xlcbm, tmp_path):
    path = shutil.copyfile(fitted, tmp_path / "pump.xlsx")
    type_into(path, pm_interval=2500, machine_mtbf="never")
    assert xlcbm("refresh", path)[0] == 0
    assert stored(path, *ENDS) == expected_ends(pm_interval=2500, machine_mtbf="never")


@pytest.mark.slow
def test_readings_give_thresholds_in_the_sensors_unit_and_a_cut_is_said(xlcbm, tmp_path, monkeypatch):
    monkeypatch.setattr("xlcbm.workbook.fitted.data.MOST_LISTED", 50)
    monkeypatch.setattr("xlcbm.analysis.fitting.region._POINTS", 2)
    units, times, levels = synthetic_paths("exponential", units=10, steps=9, noise=0.01)
    rows = (f"=A{unit},{time},{12 - 9 * level}" for unit, time, level in zip(units, times, levels, strict=True))
    source, path = tmp_path / "pads.csv", tmp_path / "pads.xlsx"
    source.write_text("\n".join(["unit,hours,=Sheet!A1", *rows]))
    # Exact readings, so that no table has to be sampled.
    flags = ("--failure-level", 3, "--new-level", 12, "--reading-interval", 0, "--reading-error", 0)
    status, output, _ = xlcbm("fit", "degradation", source, *flags, "-o", path, "--json")
    result = json.loads(output)
    assert status == 0 and "saving" not in result
    assert "paper's example for pm_interval" in result["notes"] and "first 50 of 100" in result["notes"]
    curvature, threshold, level, state = stored(path, "curvature", RESULTS[0], "opportunistic_level", "fit_status")
    assert (curvature, level, state) == (approx(result["curvature"], rel=1e-4), approx(12 - 9 * threshold), "OK")
    book = openpyxl.load_workbook(path, read_only=True)
    assert (book["Data"]["B5"].value, book["Data"]["B5"].data_type) == ("=A0", "s")
    assert book["Data"].max_row == 54
    book.close()


@pytest.mark.slow
def test_a_learned_curve_is_on_the_fit_sheet_and_in_use(xlcbm, tmp_path, monkeypatch):
    monkeypatch.setattr("xlcbm.analysis.fitting.region._POINTS", 2)
    units, times, levels = synthetic_paths("exponential", units=10, steps=9, noise=0.01)
    source, path = tmp_path / "pads.csv", tmp_path / "pads.xlsx"
    source.write_text("\n".join(["unit,hours,level", *map("{},{},{}".format, units, times, 12 - 9 * levels)]))
    exact = ("--reading-interval", 0, "--reading-error", 0, "--reading-offset", 0)
    flags = ("--failure-level", 3, "--new-level", 12, "--degradation", "curve", *exact)
    status, output, _ = xlcbm("fit", "degradation", source, *flags, "-o", path, "--json")
    curve = json.loads(output)["wear_curve"]
    assert (status, stored(path, "fit_status", "wear_curve")) == (0, ["OK", curve])
    rows = openpyxl.load_workbook(path, data_only=True, read_only=True)["Fit"].iter_rows(min_col=2, values_only=True)
    halfway = next(row[4] for row in rows if row[0] == "Sensor's reading")
    steps = [0.0, *map(float, curve.split()), 1.0]
    assert halfway == approx(12 - 9 * np.interp(0.5, np.linspace(0, 1, len(steps)), steps), rel=1e-3)


def test_points_beyond_the_engine_are_left_out_and_said():
    region = find_region(fit_life([1, 30, 900, 5000]), 0.95, EXAMPLE)
    assert 1 < len(region.listed) < 13 and "cannot be computed" in region.notes[0] and "life_shape" in region.notes[0]
