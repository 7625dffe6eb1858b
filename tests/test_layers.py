"""Imports point downward only."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "xlcbm"
BASICS = ["version", "errors", "progress", "words", "results"]
LAYERS = [*BASICS, "model", "inputs", "analysis", "xlsx", "data", "workbook", "jobs", "addin", "api", "cli"]


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield node.module


def modules(layer):
    return [*(PACKAGE / layer).rglob("*.py"), *PACKAGE.glob(f"{layer}.py")]


def test_every_module_is_in_a_layer():
    found = {path.relative_to(PACKAGE).parts[0].removesuffix(".py") for path in PACKAGE.rglob("*.py")}
    assert found - {"__init__", "__main__"} <= set(LAYERS)


@pytest.mark.parametrize("layer", LAYERS[len(BASICS) :])
def test_a_layer_imports_only_those_below_it(layer):
    allowed = {f"xlcbm.{name}" for name in LAYERS[: LAYERS.index(layer) + 1]}
    if layer in ("addin", "cli"):
        allowed.add("xlcbm_udfs")
    used = [(path, name) for path in modules(layer) for name in imported(path) if name.startswith("xlcbm")]
    assert [(path, name) for path, name in used if not any(f"{name}.".startswith(f"{ok}.") for ok in allowed)] == []


def test_the_model_needs_only_numpy_and_scipy():
    used = {name.split(".")[0] for path in (PACKAGE / "model").rglob("*.py") for name in imported(path)}
    assert used - sys.stdlib_module_names <= {"numpy", "scipy", "xlcbm"}


_WITH_FEW_PACKAGES = """
import sys
from importlib.metadata import packages_distributions

sys.modules.update(dict.fromkeys("lxml xlsxwriter openpyxl ironcalc rich pyopenvba pandas".split()))
import xlwings
before = set(sys.modules)
import xlcbm_udfs.worksheet as functions

table = [["Hours", "Status"], [900, "failed"], [1400, "failed"], [1500, "running"]]
wear = [["Hours", "A", "B"], [500, 3.4, 1.3], [1000, 6.6, 2.7], [1500, 9.2, 3.9]]
inputs = [["life_scale", 2000], ["life_shape", 2], ["pm_interval", 900], ["machine_mtbf", 900], ["preparation_time", 9]]
assert functions.CBM_FIT_LIFE(table)[0] == ["life", "weibull"]
assert functions.CBM_FIT_DEGRADATION(wear, failure_level=10)[0][0] == "degradation"
assert functions.CBM_REMAINING_LIFE(inputs, 1500, 0.6)[0][0] == "remaining_life"
assert len(functions.CBM_TABLE(inputs)) == 5152
owners = packages_distributions()
print(*{owner for name in set(sys.modules) - before for owner in owners.get(name, ())})
"""


def test_the_worksheet_functions_need_only_numpy_scipy_and_xlwings():
    run = subprocess.run([sys.executable, "-c", _WITH_FEW_PACKAGES], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    # numpy's own f2py looks for charset_normalizer, and does without it.
    assert set(run.stdout.split()) - {"charset-normalizer"} <= {"numpy", "scipy", "xlcbm"}


def test_nothing_asks_which_kind_of_model_it_holds():
    kinds = ("RandomProcess", "FixedShapePath", "Lognormal", "LevelPolicy", "CalendarTiming")
    asking = [
        path.name
        for path in PACKAGE.rglob("*.py")
        for line in path.read_text(encoding="utf-8").splitlines()
        if "isinstance(" in line and any(kind in line for kind in kinds)
    ]
    assert asking == []
