"""Calls worksheet functions through the real xlwings, with values as COM hands them over.

    worksheet.call("CBM_OPTIMISE", PAPER_RANGE)                 rows
    worksheet.results("CBM_OPTIMISE", PAPER_RANGE)              {name: value}
    worksheet.value("CBM_OPTIMISE", **inputs, result="saving")  one cell
    worksheet.refusal("CBM_OPTIMISE", 2000, None)               the message

A list of rows is a range, None a blank cell, SKIPPED an argument left out, and ERRORS holds error values.
"""

import functools
import importlib
import inspect
import pickle
import subprocess
import sys
from pathlib import Path

from xlcbm_udfs.calling import FAILED, OMITTED
from xlcbm_udfs.catalogue import by_name

SKIPPED = OMITTED
_MISSING = -2147352572
ERRORS = {"#DIV/0!": -2146826281, "#N/A": -2146826246, "#VALUE!": -2146826273, "#SPILL!": -2146826243}


def com_value(value):
    if value is SKIPPED:
        return _MISSING
    if isinstance(value, list | tuple):
        return tuple(com_value(item) for item in value)
    return float(value) if type(value) is int and value not in ERRORS.values() else value


def com_arguments(name, *arguments, **keywords):
    """The array that the VBA wrapper passes: one entry for each argument of the signature."""
    names = [argument.name for argument in by_name()[name].signature]
    assert len(arguments) <= len(names) and set(keywords) <= set(names[len(arguments) :])
    return com_value([*arguments, *(keywords.get(one, SKIPPED) for one in names[len(arguments) :])])


class Worksheet:
    """A process in which xlwings runs as on Windows."""

    def __enter__(self):
        command = [sys.executable, "-W", "error::RuntimeWarning", "-c", "import tests.support.windows as w; w.serve()"]
        root = Path(__file__).parents[2]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=root)
        return self

    def __exit__(self, *problem):
        self._process.communicate()

    def run(self, module, name, *arguments):
        """Any function of an importable module, run in that process."""
        pickle.dump((module, name, arguments), self._process.stdin)
        self._process.stdin.flush()
        done, reply = pickle.load(self._process.stdout)
        assert done, reply
        return reply

    def call(self, name, /, *arguments, **keywords):
        reply = self.run("tests.support.windows", "call_udf", name, com_arguments(name, *arguments, **keywords))
        # xlwings hands over one cell as a value, and one row as a flat list.
        return [[reply]] if not isinstance(reply, list) else reply if isinstance(reply[0], list) else [reply]

    def results(self, name, /, *arguments, **keywords):
        rows = self.call(name, *arguments, **keywords)
        assert rows[0][0] != FAILED, rows
        return dict(rows)

    def value(self, name, /, *arguments, **keywords):
        [[value]] = self.call(name, *arguments, **keywords)
        assert not str(value).startswith(FAILED), value
        return value

    def refusal(self, name, /, *arguments, **keywords):
        rows = self.call(name, *arguments, **keywords)
        assert len(rows) == 1 and str(rows[0][0]).startswith(FAILED), rows[:5]
        message = " ".join(rows[0]).removeprefix(FAILED).strip()
        assert "please report it" not in message, message
        return message


def on_windows(test):
    """Runs a test in the `worksheet` fixture's process, where xlwings has its Windows engine."""

    @functools.wraps(test)
    def forwarded(worksheet, **fixtures):
        module = ".".join(Path(test.__code__.co_filename).with_suffix("").parts[-3:])
        worksheet.run(__name__, "run_unwrapped", module, test.__name__, fixtures)

    own = inspect.signature(test).parameters.values()
    extra = inspect.Parameter("worksheet", inspect.Parameter.POSITIONAL_OR_KEYWORD)
    forwarded.__signature__ = inspect.Signature([extra, *own])
    return forwarded


def run_unwrapped(module, name, fixtures):
    getattr(importlib.import_module(module), name).__wrapped__(**fixtures)
