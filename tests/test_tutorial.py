"""The manual's worked examples run as they are printed, and print what the manual says."""

import shutil
from pathlib import Path

import pytest

from tests.support.field_data import EXAMPLES
from tests.support.workbooks import stored
from tools.manual_steps import steps


@pytest.fixture
def follow(xlcbm, tmp_path, monkeypatch):
    """Runs a page's xlcbm commands in order, and looks for each quoted line in the output before it."""
    shutil.copytree(EXAMPLES, tmp_path / EXAMPLES.name, ignore=shutil.ignore_patterns("*.xls?"))
    monkeypatch.chdir(tmp_path)

    def run(page):
        for arguments, quoted in steps(page):
            status, output, errors = xlcbm(*arguments)
            assert status == 0, errors
            assert [line for line in quoted if line not in output.splitlines()] == []
        return sorted(path.name for path in Path().glob("*.xlsx"))

    return run


@pytest.mark.slow
def test_the_tutorial(follow):
    assert follow("docs/tutorial.md") == ["filter.xlsx", "plan.xlsx", "ranking.xlsx", "report.xlsx"]
    assert stored("report.xlsx", "status", "component", "currency") == ["OK", "Air filter", "€"]
    assert stored("report.xlsx", "opportunistic_level", "intervention_level") == pytest.approx([27, 43.5])


@pytest.mark.slow
def test_the_readme(follow):
    assert follow("README.md") == ["forecast.xlsx", "pads.xlsx", "ranking.xlsx", "report.xlsx"]
