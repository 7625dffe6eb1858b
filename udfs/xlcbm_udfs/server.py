"""Starts xlwings' COM server for the add-in: `python -E -P -m xlcbm_udfs.server CLSID`."""

import atexit
import os
import sys
from pathlib import Path
from typing import Any


def conda_libraries(prefix: Path) -> list[Path]:
    """The folders of DLLs that `conda activate` would put on the PATH."""
    folders = (prefix / "Library" / "bin", prefix / "Library" / "mingw-w64" / "bin")
    return [folder for folder in folders if folder.is_dir()] if (prefix / "conda-meta").is_dir() else []


def load_xlwings() -> Any:
    """xlwings, in a process that Excel started and no shell prepared."""
    for folder in conda_libraries(Path(sys.base_prefix)):
        os.environ["PATH"] = f"{folder}{os.pathsep}{os.environ.get('PATH', '')}"
        if sys.platform == "win32":
            os.add_dll_directory(str(folder))
    import xlwings

    # At exit, xlwings would end every Excel that shows no workbook (Windows), or run any macro named CleanUp (Mac).
    for engine in ("xlwings._xlwindows", "xlwings._xlmac"):
        if engine in sys.modules:
            atexit.unregister(sys.modules[engine].cleanup)
    return xlwings


if __name__ == "__main__":
    # Excel's current folder may be a workbook's, where nothing must be looked for.
    os.chdir(sys.prefix)
    load_xlwings().serve(sys.argv[1])
