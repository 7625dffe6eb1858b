"""The worksheet functions in a real Calc, which has the extension in a temporary profile."""

import json
import os
import re
import signal
import time

import pytest

from tests.support.calc import Calc, command, is_running
from tests.support.paper import EXAMPLE_COSTS, example, ratios
from tests.support.workbooks import close, parts
from xlcbm import optimise
from xlcbm.addin.libreoffice import build, doctor
from xlcbm.xlsx.cells import address
from xlcbm.xlsx.package import Package
from xlcbm.xlsx.sheet_xml import formula_texts
from xlcbm_udfs.calling import OMITTED, call
from xlcbm_udfs.catalogue import by_name, declared
from xlcbm_udfs.cells import as_rows
from xlcbm_udfs.examples import example_arguments, formula_text

OPTIMISE = by_name()["CBM_OPTIMISE"]
BEST = optimise(example(), EXAMPLE_COSTS)


def saving(travel="100", result="saving", scale=2000):
    return f'=CBM_OPTIMISE({scale};1.5;1000;2000;150;200;{travel};500;"{result}")'


def calls(path):
    texts = "\n".join(formula_texts(xml) for name, xml in parts(path).items() if "worksheets/sheet" in name)
    return sorted(re.findall(r"(?i)[\w.!\]]*CBM_\w+(?=\()", texts))


EXAMPLES = [(function, one) for function in declared() for one in function.examples]


@pytest.mark.sweep
@pytest.mark.slow
@pytest.mark.parametrize(("function", "example"), EXAMPLES, ids=[function.name for function, _ in EXAMPLES])
def test_every_example_is_pythons(calc, function, example):
    calc.open()
    arguments, places = example_arguments(function, example), {}
    for number, (name, value) in enumerate(arguments.items()):
        if value is not OMITTED and isinstance(value, list):
            rows = as_rows(value)
            calc.put(f"Range{number}!A1:{address(len(rows) - 1, len(rows[0]) - 1)}", rows)
            places[name] = f"$Range{number}.A1:{address(len(rows) - 1, len(rows[0]) - 1)}"
    expected = call(function, list(arguments.values()))
    area = f"A1:{address(len(expected) - 1, len(expected[0]) - 1)}"
    calc.array(area, "=" + formula_text(function, arguments, places).replace(",", ";"))
    assert calc.rows(area) == close(expected)


def test_the_function_wizard_has_every_text(calc):
    calc.open()
    assert calc.wizard() == {
        name: [
            one.summary,
            [[argument.name, text] for argument, text in zip(one.signature, one.argument_help(), strict=True)],
        ]
        for name, one in by_name().items()
    }


def test_a_failure_is_an_error_value_with_excels_sentence(calc):
    calc.open()
    [[_, sentence]] = call(OPTIMISE, [2000, 1.5, 1000, 2000, 150, 200, -1, 500])
    calc.array("A1:B1", saving("-1").replace(';"saving"', ""))
    calc.type("A2", [[saving("-1"), saving("-1", "status")], [f'=IFERROR({saving("-1")[1:]};"caught")', "=CBM_PM()"]])
    assert calc.rows("A1:B3") == [["#VALUE!", sentence], ["#VALUE!", sentence], ["caught", "CBM_PM"]]


@pytest.mark.parametrize("reference", ["Z1", "$Z$1", "(Z1)", "$Costs.B2", "$'My; (costs'.B2", "travel", "Z1:Z1"])
def test_a_blank_cell_is_no_zero(calc, reference):
    calc.open()
    cells = ["Z1", "Costs!B2", "My; (costs!B2"]
    for cell in cells:
        calc.type(cell, [[None]])
    calc.define("travel", "$Costs.$B$2")
    calc.type("A1", [[saving(reference), saving(reference, "status")]])
    missing = [["#VALUE!", *call(OPTIMISE, [2000, 1.5, 1000, 2000, 150, 200, None, 500, "status"])[0]]]
    for value, expected in (
        (None, missing),
        (0, [[optimise(example(), ratios(0, 2.5)).saving, "OK"]]),
        (None, missing),
    ):
        for cell in cells:
            calc.type(cell, [[value]])
        assert calc.rows("A1:B1") == close(expected)


def test_a_zero_that_may_be_a_blank_is_refused(calc):
    calc.open()
    calc.type("A1", [[0.7], [None], [0.9], [0]])
    calc.type("B1", [[f"=CBM_ACTION(A{row};0.65;0.77)"] for row in (1, 2, 3)])
    assert calc.rows("B1:B3") == [["replace at the next visit"], ["#VALUE!"], ["schedule an extra visit"]]
    # Another call's zero is not mistaken for that blank.
    calc.type("C1", [["=CBM_ACTION(A4;0.6;0.77)"]])
    assert calc["C1"] == "run"
    calc.type("D1", [[saving("A2", "status")], [saving("A4", "status")]])
    assert "travel_cost is 0 or the blank cell A2" in calc["D2"]

    looked_up = [saving(text, "status", 2001 + place) for place, text in enumerate(LOOK_UPS)]
    calc.type("E1", [looked_up])
    doubt, also, *sure = calc.rows("E1:H1")[0]
    assert "travel_cost is 0 or a blank cell" in doubt == also and sure == ["OK", "OK"]


LOOK_UPS = ("INDEX(A1:A4;2)", "IF(A1>0;A2;A3)", "INDEX(A3:A4;2)", "INDEX(A1:A4;2)+0")


@pytest.mark.slow
def test_a_date_is_no_age(calc):
    calc.open()
    ages = [[45000 + 40 * number**2] for number in range(6)]
    calc.type("A1", ages, dates=True)
    calc.type("B1", [[age + 1] for [age] in ages])
    result = [one.name for one in by_name()["CBM_FIT_LIFE"].signature].index("result")
    calc.type("C1", [[f'=CBM_FIT_LIFE({column}1:{column}6{";" * result}"status")' for column in "AB"]])
    dates, numbers = calc.rows("C1:D1")[0]
    assert "2023-03-15" in dates and numbers == "OK"
    calc.type("E1", [[f'=CBM_FIT_LIFE({ages}{";" * result}"life_scale")' for ages in ("B:B", "B1:B6")]])
    assert calc["E1"] == calc["F1"] > 45000


def test_calls_are_saved_as_excel_spells_them(calc, tmp_path):
    calc.open()
    calc.type("A1", [[saving(), "=2*mine"]])
    calc.array("A2:B4", "=CBM_PM(2000;1.5;1000;2000;150;200;100;500)")
    calc.define("mine", saving()[1:])
    calc.type("B1", [["=2*mine"]])
    calc.protect("")
    calc.save(tmp_path / "copy.xlsx", copy=True)
    assert calls(tmp_path / "copy.xlsx") == ["CBM_OPTIMISE", "CBM_PM"]
    assert b">CBM_OPTIMISE(" in parts(tmp_path / "copy.xlsx")["xl/workbook.xml"]
    calc.save(tmp_path / "saved.ods")

    # As Excel saves a call to its add-in.
    package = Package.open(tmp_path / "copy.xlsx")
    package.parts["xl/worksheets/sheet1.xml"] = package.parts["xl/worksheets/sheet1.xml"].replace(
        b">CBM_", b">[1]!CBM_"
    )
    (tmp_path / "excel.xlsx").write_bytes(package.to_bytes())
    for name in ("copy.xlsx", "saved.ods", "excel.xlsx"):
        calc.open(tmp_path / name)
        calc.recalculate()
        assert [*calc.rows("A1:B1")[0], calc["B3"]] == close([BEST.saving, 2 * BEST.saving, BEST.pm_cost_rate]), name


def test_it_says_so_before_saving_what_excel_would_not_understand(calc, tmp_path):
    calc.open(hidden=False)
    calc.array("A1:A2", saving())
    calc.wait_for("A1", BEST.saving)
    calc.protect("secret")
    calc.meanwhile("save", str(tmp_path / "locked.xlsx"))
    assert "Excel does not understand" in calc.answer()[1]


def test_one_python_serves_all_calls_and_starts_again(calc):
    calc.open()
    calc.type("A1", [[saving(100 + cost)] for cost in range(20)])
    assert len({row[0] for row in calc.rows("A1:A20")}) == 20
    [first] = calc.servers()
    os.kill(first, signal.SIGKILL)
    while calc.servers():
        time.sleep(0.05)
    calc.type("B1", [[saving()]])
    assert calc["B1"] == pytest.approx(BEST.saving) and len(set(calc.servers()) - {first}) == 1


def test_calc_goes_on_during_a_slow_call(calc):
    calc.open()
    calc.type("A1", [[saving()]])
    assert calc["A1"] == pytest.approx(BEST.saving)
    [python] = calc.servers()
    calc.open(hidden=False)
    calc.define("named", saving()[1:])
    os.kill(python, signal.SIGSTOP)
    try:
        calc.type("A1", [[saving(), f"=IFERROR({saving(scale=2001)[1:]};-1)", "=1+1", "=named"]])
        assert calc.rows("A1:D1") == [["#N/A", -1, 2, "#N/A"]]
    finally:
        os.kill(python, signal.SIGCONT)
    for cell in ("A1", "D1"):
        calc.wait_for(cell, BEST.saving)
    assert calc.rows("A1:B1") == close([[BEST.saving, optimise(example(life_scale=2001), EXAMPLE_COSTS).saving]])


def test_the_extension_is_built_with_no_libreoffice(xlcbm, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    status, _, errors = xlcbm("install", "--libreoffice")
    assert status == 2 and "--to DIR" in errors
    here, built = ("--libreoffice", "--to", tmp_path), tmp_path / "xlcbm.oxt"
    built.write_text("someone else's")
    assert "--force" in xlcbm("install", *here)[2] and "stays" in xlcbm("uninstall", *here)[2]
    assert xlcbm("install", *here, "--force")[0] == xlcbm("install", *here)[0] == 0

    def failures():
        return [name for name, text in json.loads(xlcbm("doctor", *here, "--json")[1]).items() if "fail:" in str(text)]

    assert failures() == []
    monkeypatch.setattr(doctor, "_python", lambda system: [])
    monkeypatch.setattr(build, "_EVENTS", ())
    assert failures() == ["versions"]
    built.write_bytes(build.extension("/gone/python"))
    assert failures() == ["interpreter"]
    assert xlcbm("uninstall", *here)[:2] == (0, f"Removed {built}\n") and failures() == ["add_in"]


def test_a_running_libreoffice_must_be_closed(xlcbm, tmp_path, monkeypatch):
    said = "ERROR: unopkg cannot be started. If this does not apply, delete the lock file at:\n/profile/.lock"
    for name in ("soffice", "unopkg"):
        (tmp_path / name).write_text(f"#!/bin/sh\necho '{said}' >&2\nexit 1\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    for action in ("install", "uninstall"):
        status, _, errors = xlcbm(action, "--libreoffice")
        assert (status, errors) == (
            2,
            "xlcbm: LibreOffice is running; close it first (if it is not, delete /profile/.lock).\n",
        )


@pytest.mark.long
@pytest.mark.slow
def test_install_doctor_and_uninstall(has_libreoffice, tmp_path):
    """Also that Python ends with Calc, and takes nothing from the folder of a workbook."""
    assert "not installed" in command(tmp_path, "doctor").stdout
    assert command(tmp_path, "install").returncode == 0
    doctor = command(tmp_path, "doctor")
    assert doctor.returncode == 0 and "pass  versions" in doctor.stdout, doctor.stdout
    # Calc is started in this folder.
    (tmp_path / "numpy.py").write_text("raise ImportError")
    with Calc(tmp_path) as calc:
        calc.open()
        calc.type("A1", [[saving()]])
        assert calc["A1"] == pytest.approx(BEST.saving)
        [python] = calc.servers()
    deadline = time.monotonic() + 60
    while is_running(python):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    assert [command(tmp_path, "uninstall").stdout for _ in range(2)] == [
        "Removed xlcbm.oxt\n",
        "The add-in is not installed.\n",
    ]
