"""Following the advice of a refusal, as a user would."""

import shlex
import sys


def advised(errors):
    """The arguments of the command on a refusal's last line."""
    words = shlex.split(errors.splitlines()[-1], posix=sys.platform != "win32")
    assert words[0] == "xlcbm", errors
    return [word.strip('"') for word in words[1:]]
