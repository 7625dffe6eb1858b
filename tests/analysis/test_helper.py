"""The second process gives the table that this one would, and its failure costs only time."""

import os
import subprocess
import sys

import numpy as np
import pytest

from tests.support.paper import EXAMPLE
from xlcbm.analysis import tables
from xlcbm.analysis.helper import delivered, helper
from xlcbm.analysis.quick import calendar_order, quick_calendar_table
from xlcbm.inputs.behaviour import behaviour_from

BEHAVIOUR = behaviour_from(EXAMPLE)
ORDER = calendar_order(BEHAVIOUR)


@pytest.fixture
def started(monkeypatch):
    """The processes that are started, on a machine with two cores."""
    processes, start = [], subprocess.Popen
    monkeypatch.setattr(os, "cpu_count", lambda: 2)
    monkeypatch.setattr(subprocess, "Popen", lambda *a, **k: processes.append(start(*a, **k)) or processes[-1])
    return processes


def assert_is_the_calendar_table(table):
    for name, column in quick_calendar_table(BEHAVIOUR).columns().items():
        np.testing.assert_allclose(getattr(table, name), column, rtol=1e-12, atol=1e-15)
        assert not getattr(table, name).flags.writeable


def test_an_ordered_table_is_not_computed_here(started, monkeypatch, tmp_path):
    # A file in the user's folder must not be taken for a library.
    (tmp_path / "pickle.py").write_text("raise SystemExit")
    with monkeypatch.context() as patch:
        patch.chdir(tmp_path)
        patch.setattr(sys, "path", [entry for entry in sys.path if entry])
        patch.setattr(tables, "table_of", None)
        with helper() as order:
            order(ORDER)
            assert delivered((BEHAVIOUR, "full")) is None
            table = tables.table_with(*ORDER)
    assert_is_the_calendar_table(table)


@pytest.mark.parametrize("fault", ["killed", "missing", "one core"])
def test_without_it_the_table_is_computed_here(started, monkeypatch, tmp_path, fault):
    if fault == "missing":
        monkeypatch.setattr(sys, "executable", str(tmp_path / "python"))
    if fault == "one core":
        monkeypatch.setattr(os, "cpu_count", lambda: 1)
    with helper() as order:
        assert len(started) == (fault == "killed")
        for process in started:
            process.kill()
            process.wait()
        order(ORDER)
        assert_is_the_calendar_table(tables.table_with(*ORDER))


def test_it_ends_with_a_command_that_fails(started):
    with pytest.raises(KeyboardInterrupt), helper() as order:
        order(ORDER)
        raise KeyboardInterrupt
    assert started[0].returncode is not None and delivered(ORDER) is None
