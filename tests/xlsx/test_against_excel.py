"""The proof for xlcbm/xlsx/formulas/trust.py: IronCalc's test workbooks, in which Excel stored every result."""

import math
import re
from collections import Counter

import pytest

from tests.support.field_data import ROOT
from xlcbm.xlsx.cells import Cells
from xlcbm.xlsx.formulas import trust
from xlcbm.xlsx.formulas.calculation import Calculation
from xlcbm.xlsx.formulas.parsing import plain
from xlcbm.xlsx.package import Package

FILES = sorted(path for folder in ("formulas", "excel") for path in ROOT.parent.glob(f"shared/data/{folder}/*.xlsx"))
pytestmark = [pytest.mark.slow, pytest.mark.skipif(not FILES, reason="the files from Excel are not there")]


def same(ours, excels):
    if type(ours) is type(excels) is float:
        return math.isclose(ours, excels, rel_tol=1e-9, abs_tol=1e-12)
    return type(ours) is type(excels) and ours == excels


def recalculated(path):
    """Each formula that is calculated here as a user's would be, and whether its result is Excel's."""
    cells = Cells(Package.open(path))
    calculation = Calculation(cells)
    calculation.users_sheets = cells.sheets
    formulas = [formula for title in cells.sheets for formula in calculation.formulas(title).all]
    calculation.run(formulas)
    for formula in (formula for formula in formulas if formula.fresh):
        values = [value for row in calculation.values(formula.area) for value in row]
        yield formula, all(map(same, values, cells.flat(formula.area)))


def test_every_stored_result_is_excels_and_every_listed_function_has_some():
    results = [(path.name, *found) for path in FILES for found in recalculated(path)]
    assert [(name, str(formula.area), formula.text) for name, formula, right in results if not right] == []
    uses = Counter(call for _, formula, _ in results for call in {*map(plain, re.findall(r"([\w.]+)\(", formula.text))})
    assert {name: uses[name] for name in trust.PLAIN | trust.PROVEN.keys() if uses[name] < 4} == {}
    print(len(results), "results")
