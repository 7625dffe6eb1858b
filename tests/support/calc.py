"""A real Calc with the extension, installed by xlcbm's own command into a temporary profile."""

import json
import os
import subprocess
import sys
from pathlib import Path

from tests.support.libreoffice import _programs


def profile(folder):
    """An environment in which unopkg and soffice keep everything in `folder`, for root too."""
    names = {"UserInstallation": "user", "UNO_SHARED_PACKAGES": "shared", "UNO_SHARED_PACKAGES_CACHE": "shared/cache"}
    # Calc's Python takes its library from beside the first python3 on PATH, and crashes on another build's.
    path = {"PATH": os.pathsep.join(["/usr/bin", os.environ["PATH"]])}
    # The dialogs' last answers are kept there.
    path["XDG_CONFIG_HOME"] = str(Path(folder, "settings"))
    return os.environ | path | {name: Path(folder, part).as_uri() for name, part in names.items()}


def command(folder, *arguments):
    """Runs xlcbm ... --libreoffice on that profile."""
    line = [sys.executable, "-m", "xlcbm", *arguments, "--libreoffice"]
    return subprocess.run(line, env=profile(folder), capture_output=True, text=True)


class Calc:
    """Its methods are those of `User` in calc_driver.py."""

    def __init__(self, folder):
        self.folder = Path(folder)

    def __enter__(self):
        soffice, python = _programs()
        line = [python, Path(__file__).with_name("calc_driver.py"), soffice, self.folder]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self._driver = subprocess.Popen(line, env=profile(self.folder), text=True, **pipes)
        return self

    def __exit__(self, *_):
        self._driver.communicate(timeout=120)

    def __getattr__(self, method):
        def ask(*arguments, **keywords):
            print(json.dumps([method, arguments, keywords], default=str), file=self._driver.stdin, flush=True)
            answer = json.loads(self._driver.stdout.readline())
            assert "error" not in answer, answer["error"]
            return answer["result"]

        return ask

    def __getitem__(self, name):
        return self.rows(name)[0][0]

    def servers(self):
        """The process numbers of the Pythons that this Calc has started."""
        found = []
        for process in Path("/proc").glob("[0-9]*"):
            try:
                ours = b"xlcbm.addin.libreoffice.server" in (process / "cmdline").read_bytes().split(b"\0")
                if ours and self._driver.pid in _ancestors(int(process.name)):
                    found.append(int(process.name))
            except OSError:
                continue
        return found


def _ancestors(number):
    while number > 1:
        yield (number := int(Path(f"/proc/{number}/stat").read_text().rpartition(")")[2].split()[1]))


def is_running(number):
    try:
        return bool(Path(f"/proc/{number}/cmdline").read_bytes())
    except OSError:
        return False
