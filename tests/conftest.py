import os
import shutil
from collections import defaultdict

import pytest
from hypothesis import HealthCheck, settings

from tests.support.libreoffice import LibreOffice, MissingError
from tests.support.paper import EXAMPLE_COSTS, example
from xlcbm import new_workbook
from xlcbm.cli import main

# Seeded, so that a failure repeats; untimed, because speed belongs to the benchmarks.
settings.register_profile("seeded", derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--all-cases", action="store_true", help="also run the long tests, and every case of a sweep")


def pytest_collection_modifyitems(config, items):
    """To keep CI within its time, leave out the long tests, and two in three cases of a sweep."""
    if config.getoption("--all-cases"):
        return
    cases = defaultdict(list)
    for item in (item for item in items if item.get_closest_marker("sweep")):
        cases[item.function].append(item)
    left_out = [item for sweep in cases.values() for place, item in enumerate(sweep) if place % 3]
    left_out += [item for item in items if item.get_closest_marker("long") and item not in left_out]
    config.hook.pytest_deselected(items=left_out)
    items[:] = [item for item in items if item not in left_out]


@pytest.fixture(scope="session")
def office():
    """LibreOffice; see tests/support/libreoffice.py."""
    try:
        with LibreOffice() as running:
            yield running
    except MissingError as reason:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(str(reason))


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """A new workbook of the paper's example. Tests that change a file take `calculator` instead."""
    path = tmp_path_factory.mktemp("built") / "calculator.xlsx"
    new_workbook(path, example(), EXAMPLE_COSTS)
    return path


@pytest.fixture
def calculator(built, tmp_path):
    return shutil.copyfile(built, tmp_path / built.name)


@pytest.fixture
def xlcbm(capsys):
    """Runs the command line in this process, and returns its status, output and errors."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run
