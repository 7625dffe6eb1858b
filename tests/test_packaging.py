"""The package installs whole from a wheel and from a git URL, and runs outside the checkout."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.paper import EXAMPLE, EXAMPLE_COSTS, flags

ROOT = Path(__file__).parents[1]
PACKAGES = {"xlcbm": ROOT / "xlcbm", "xlcbm_udfs": ROOT / "udfs" / "xlcbm_udfs"}


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def files(folder):
    return {path.relative_to(folder) for path in folder.rglob("*.*") if "__pycache__" not in path.parts}


@pytest.mark.sweep
@pytest.mark.slow
@pytest.mark.parametrize("route", ["wheel", "git"])
def test_it_installs_and_runs_elsewhere(route, tmp_path):
    source, target = tmp_path / "source", tmp_path / "target"
    for folder in ("xlcbm", "udfs"):
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, source)
    pip = (sys.executable, "-m", "pip")
    if route == "wheel":
        run(*pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, source)
        [requirement] = tmp_path.glob("*.whl")
    else:
        identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
        for step in (("init",), ("add", "."), ("commit", "-m", "test")):
            run("git", *identity, *step, cwd=source)
        requirement = f"git+{source.as_uri()}"
    run(*pip, "install", "--no-deps", "--no-compile", "--target", target, requirement)

    assert {name: files(target / name) for name in PACKAGES} == {name: files(path) for name, path in PACKAGES.items()}
    outside = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(target)}}
    assert str(target) in run(sys.executable, "-c", "import xlcbm; print(xlcbm.__file__)", **outside)
    script = shutil.which("xlcbm", path=target / "bin")
    assert "48.1%" in run(script, "optimise", *flags(EXAMPLE | vars(EXAMPLE_COSTS)), **outside)
