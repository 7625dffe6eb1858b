import json
import shutil

import pytest

from tests.support.weekly import FORECAST, HISTORY, PARTS, READINGS, write_csv
from xlcbm.cli import main


@pytest.fixture(scope="session")
def originals(tmp_path_factory):
    """A folder with a small forecast and a small ranking, and the files that they were made from."""
    folder = tmp_path_factory.mktemp("weekly")
    files = {"readings": READINGS, "parts": PARTS, "history": HISTORY}
    readings, parts, history = (str(write_csv(folder / f"{name}.csv", rows)) for name, rows in files.items())
    assert main(["forecast", readings, *map(str, FORECAST), "-o", str(folder / "forecast.xlsx")]) == 0
    assert main(["portfolio", parts, "--history", history, "--currency=€", "-o", str(folder / "ranking.xlsx")]) == 0
    return folder


@pytest.fixture
def forecast(originals, tmp_path):
    return shutil.copyfile(originals / "forecast.xlsx", tmp_path / "forecast.xlsx")


@pytest.fixture
def ranking(originals, tmp_path):
    return shutil.copyfile(originals / "ranking.xlsx", tmp_path / "ranking.xlsx")


@pytest.fixture
def as_json(xlcbm):
    def run(*arguments):
        status, output, errors = xlcbm(*arguments, "--json")
        assert status == 0, errors
        return json.loads(output)

    return run
