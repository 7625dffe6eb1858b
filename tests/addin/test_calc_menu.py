"""The menu and the live workbook in a real Calc, with its real dialogs."""

import json
import os
import signal
from pathlib import Path

import pytest

from tests.support.field_data import EXAMPLES
from tests.support.paper import EXAMPLE_COSTS, example
from tests.support.workbooks import close, parts, stored
from xlcbm import optimise
from xlcbm.addin.data_buttons import GO_ON, KINDS
from xlcbm.addin.live import SPILLS
from xlcbm.addin.macros import read_modules
from xlcbm.xlsx.cells import Cells, address
from xlcbm.xlsx.package import MAIN, Package
from xlcbm_udfs.buttons import GROUPS

FORMATS = Path(__file__).parents[1] / "formats"
FLEET = ["--new-level=12", "--failure-level=3", "--pm-interval=2000", "--machine-mtbf=6000", "--preparation-time=150"]
FLEET += ["--replacement-cost=900", "--breakdown-cost=6000"]


def answer(life_scale):
    return close(["OK", optimise(example(life_scale=life_scale), EXAMPLE_COSTS).cost_rate])


def shown(calc):
    return [calc["status"], calc["cost_rate"]]


def refreshed(calc):
    """Presses Refresh. Returns its message, if it has one."""
    calc.press("Refresh")
    return calc.finished()


@pytest.mark.slow
def test_the_menu_has_the_ribbons_buttons(calc):
    calc.open(hidden=False)
    assert list(calc.menu()) == [button.label for group in GROUPS.values() for button in group]
    calc.press("Help")
    assert "CBM_OPTIMISE" in calc.answer()[1]
    assert "is not an xlcbm calculator" in refreshed(calc)


@pytest.mark.sweep
@pytest.mark.slow
@pytest.mark.parametrize("version", [3, 1])
def test_type_refresh_save_and_reopen(calc, built, tmp_path, version):
    calc.open_copy(FORMATS / "format-1.xlsx" if version == 1 else built, hidden=False)
    calc.type("life_scale", [[3100]])
    assert "Refresh" in calc["status"]
    assert "" in calc.plotted("Calculator")
    calc.press("Refresh")
    calc.draw_during_pause("Calculator")
    assert calc.finished() == "" and shown(calc) == answer(3100)
    assert "" not in calc.plotted("Calculator")
    calc.save(tmp_path / "saved.xlsx")
    assert stored(tmp_path / "saved.xlsx", "status", "cost_rate") == answer(3100)

    calc.open(tmp_path / "saved.xlsx", hidden=False)
    assert shown(calc) == answer(3100)
    if version == 3:
        calc.type("life_scale", [[3200]])
        calc.press("Export report")
        calc.answer_file(tmp_path / "unsaved.xlsx")
        assert calc.finished().startswith("Wrote") and stored(
            tmp_path / "unsaved.xlsx", "status", "cost_rate"
        ) == answer(3200)
    calc.type("cost_rate", [[0.5]])
    sheet, row, *_ = calc.area("cost_rate")
    assert f"{row + 1} (cost_rate) shows 0.5" in (message := refreshed(calc)) and f"{sheet}!" in message
    if version == 3:
        calc.press("Export report")
        calc.answer_file(tmp_path / "report.xlsx")
        assert "cost_rate" in calc.finished() and not (tmp_path / "report.xlsx").exists()
        calc.delete("Workings")
        assert "has lost the sheet 'Workings'" in refreshed(calc)


@pytest.mark.long
@pytest.mark.slow
@pytest.mark.parametrize("version", [3, 1])
def test_the_live_workbook(calc, live, tmp_path, version):
    calc.open_copy(FORMATS / "format-1.xlsm" if version == 1 else live)
    calc.type("life_scale", [[3100]])
    assert shown(calc) == answer(3100)
    if version == 1:
        return
    # Refresh must leave the calls alone.
    calc.show()
    assert refreshed(calc) == ""
    calc.type("life_scale", [[3200]])
    assert [calc.wait_for("status", "OK"), calc["cost_rate"]] == answer(3200)

    saved = tmp_path / "saved.xlsm"
    calc.save(saved)
    package = Package.open(saved)
    cells = Cells(package)
    for name, (formula, area) in SPILLS.items():
        first = next(package.xml(cells.sheets[cells.area(name).sheet]).iter(f"{MAIN}f"))
        assert (first.text, first.get("ref"), first.get("t")) == (formula, area, "array")
    assert not any(b"xlcbm.functions" in xml.lower() for xml in parts(saved).values())
    assert "RefreshActiveWorkbook" in read_modules(saved)["xlcbm_button"]
    assert stored(saved, "status", "cost_rate") == answer(3200)
    calc.open(saved)
    calc.type("life_scale", [[3300]])
    assert shown(calc) == answer(3300)


@pytest.mark.slow
def test_refresh_takes_what_stands_beside_a_label_in_an_older_calculator(calc):
    calc.open_copy(FORMATS / "format-2.xlsx", hidden=False)
    sheet, row, column, *_ = calc.area("life_scale")
    calc.cut("life_scale", f"{sheet}!Z60")
    calc.type(f"{sheet}!{address(row, column)}", [[3100]])
    assert "had moved to Calculator!Z60" in refreshed(calc) and shown(calc) == answer(3100)


@pytest.mark.slow
def test_a_forecast_takes_an_export_and_unsaved_changes_and_opens_again(calc, xlcbm, tmp_path):
    def forecast(name, rows, *flags):
        (tmp_path / name).write_text("\n".join([header, *rows]), encoding="utf-8")
        status, output, errors = xlcbm("forecast", tmp_path / name, *FLEET, *flags)
        assert status == 0, errors
        return output

    _, header, *rows = (EXAMPLES / "example-fleet.csv").read_text(encoding="utf-8-sig").splitlines()
    rows, path = rows[:150], tmp_path / "plan.xlsx"
    forecast("first.csv", rows[:-3], "--travel-cost=100", "-o", path)
    expected = json.loads(forecast("all.csv", rows, "--travel-cost=400", "--json"))
    calc.open(path, hidden=False)
    calc.type("Mine!A1", [["=2*travel_cost"]])
    calc.type("travel_cost", [[-1]])
    saved = path.read_bytes()
    assert "travel_cost" in refreshed(calc) and path.read_bytes() == saved and calc.modified()

    calc.type("travel_cost", [[400]])
    calc.press("Add export")
    calc.answer_file(tmp_path / "all.csv")
    calc.reopened(path)
    assert "3 rows" in calc.finished()
    assert [calc["status"], calc["Mine!A1"]] == ["OK", 800]
    calc.close()
    assert json.loads(xlcbm("refresh", path, "--json")[1]) == expected
    assert sorted(one.name for one in tmp_path.iterdir()) == ["all.csv", "first.csv", "plan.xlsx"]


def test_a_command_whose_python_dies_or_whose_workbook_is_closed(calc):
    for mishap in ("dies", "closed"):
        calc.open(hidden=False)
        assert "is not an xlcbm calculator" in refreshed(calc)
        [python] = calc.servers()
        os.kill(python, signal.SIGSTOP)
        calc.press("Refresh")
        calc.press("Help")
        assert "still at work" in calc.answer()[1]
        if mishap == "dies":
            os.kill(python, signal.SIGKILL)
            assert "Python did not answer" in calc.finished()
        else:
            calc.open(hidden=False)
            os.kill(python, signal.SIGCONT)
            assert "is not an xlcbm calculator" in refreshed(calc)


def test_a_duration_is_not_read_as_a_number_of_hours(calc):
    calc.open(hidden=False)
    calc.type("A1", [["Hours"], *([days] for days in (40.5, 51.25, 63, 70, 88))])
    calc.number_format("A2:A6", "[HH]:MM")
    calc.press("Fit data")
    calc.answer(choices=[KINDS[0]])
    assert "formatted as a date or a time" in calc.answer(cancel=True)[1]


@pytest.mark.long
@pytest.mark.slow
def test_fit_data(calc, xlcbm, tmp_path):
    rows = [["Installed", "Removed", "Result"]]
    rows += [[45000, 45000 + 30 * age, ("kaputt", "laeuft")[age % 3 == 0]] for age in range(3, 15)]
    calc.open(hidden=False)
    calc.type("Pumps!B2", rows)
    calc.type("Pumps!B3", [row[:2] for row in rows[1:]], dates=True)
    calc.type("Pumps!G1", [["not selected"]])
    calc.save(tmp_path / "pumps.xlsx")
    calc.select("Pumps!B1:D1048576")
    calc.press("Fit data")
    assert "What does Pumps!B1:D14 hold?" in calc.answer(choices=[KINDS[0]])
    calc.answer(choices=["Yes"])
    assert "mark a failure" in calc.answer(choices=["kaputt"])[1]
    calc.answer(choices=["Turn the times into running hours"])
    calc.answer(fields=["12"])
    assert "Installed" in calc.answer(choices=[GO_ON])[1]
    calc.answer_file(tmp_path / "fit.xlsx")
    calc.opened(tmp_path / "fit.xlsx")
    flags = "--status-column=Result", "--failure-flag=kaputt", "--hours-per-unit=12", "--json"
    expected = json.loads(xlcbm("fit", "life", tmp_path / "pumps.xlsx", *flags)[1])
    assert [calc["status"], calc["life_scale"]] == ["OK", pytest.approx(expected["life_scale"], rel=1e-4)]
