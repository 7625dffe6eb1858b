"""Makes the real xlwings believe that it runs on Windows, in a process of its own.

Only pywin32 is stood in for. `serve` answers calls from tests/support/worksheet.py.
"""

import atexit
import ctypes
import datetime
import importlib
import os
import pickle
import sys
import tempfile
import traceback
from unittest import mock

_PYWIN32 = (
    "pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone win32com "
    "win32com.client win32com.server win32com.server.dispatcher win32com.server.policy win32com.server.util"
)


class ComError(Exception):
    """Stands in for pywintypes.com_error."""


def import_xlwings():
    """xlwings with its Windows engine, decorators, converters and COM server class."""
    # These choose their own code by platform as they load, so they must see the true one.
    for name in ("asyncio", "subprocess", "numpy", "ssl", "uuid", "urllib.request", "concurrent.futures.thread"):
        importlib.import_module(name)
    # xlwings imports these if it can. The product depends on none of them.
    for name in ("pandas", "polars", "matplotlib", "PIL", "plotly", "xlwings.pro"):
        sys.modules.setdefault(name, None)
    for name in _PYWIN32.split():
        sys.modules[name] = mock.MagicMock(name=name)
        parent, _, child = name.rpartition(".")
        if parent:
            setattr(sys.modules[parent], child, sys.modules[name])
    sys.modules["pywintypes"].TimeType = datetime.datetime
    sys.modules["pywintypes"].com_error = sys.modules["pythoncom"].ole_error = ComError
    for name in ("CDispatch", "DispatchBaseClass"):
        setattr(sys.modules["win32com.client"], name, type(name, (), {}))
    sys.modules["win32com.server.util"].unwrap = _not_wrapped
    windows_only = {name: mock.MagicMock() for name in ("oledll", "windll", "PyDLL")}
    sys.modules["pythoncom"].__file__ = "pythoncom.dll"
    with mock.patch.object(sys, "platform", "win32"), mock.patch.multiple(ctypes, create=True, **windows_only):
        xlwings = importlib.import_module("xlwings")
    atexit.unregister(xlwings._xlwindows.cleanup)
    assert xlwings.func is xlwings.udfs.xlfunc
    return xlwings


def _not_wrapped(value):
    raise ValueError("not a Python object in a COM wrapper")


def call_udf(name, arguments):
    """As the add-in's VBA calls it: through the COM server's own entry, with no workbook."""
    return sys.modules["xlwings"].com_server.XLPython().CallUDF("xlcbm_udfs.worksheet", name, arguments)


def serve():
    requests, replies = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr
    # The dialogs' last answers are kept there.
    settings = tempfile.TemporaryDirectory()
    os.environ["XDG_CONFIG_HOME"] = settings.name
    import_xlwings()
    while requests.peek(1):
        module, name, arguments = pickle.load(requests)
        try:
            reply = True, getattr(importlib.import_module(module), name)(*arguments)
        except Exception:
            reply = False, traceback.format_exc()
        pickle.dump(reply, replies)
        replies.flush()
