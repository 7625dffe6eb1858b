"""Writing a file whole or not at all."""

import os
import secrets
import shutil
import stat
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from xlcbm.errors import FileError

# Windows' errors for a file that another program holds.
_SHARING_VIOLATIONS = (32, 33)


def require_xlsx(path: Path) -> None:
    if path.suffix.lower() != ".xlsx":
        raise FileError(f"{path} must end in .xlsx.")


def check_free(path: Path, close: str = "it") -> None:
    """Refuse a file that another program holds, so that Windows lets nobody replace or delete it.

    `close` is what the user is asked to close.
    """
    # A virus scanner holds a new file for a moment.
    for pause in (0.2, 0.5, None):
        try:
            # Giving a file its own name changes nothing, and needs the same right as replacing it.
            if _holds_files():
                path.rename(path)
            return
        except OSError as error:
            if getattr(error, "winerror", None) not in _SHARING_VIOLATIONS:
                return
            if pause is None:
                raise FileError(f"{path} is open in another program; close {close} first.") from error
            time.sleep(pause)


def _holds_files() -> bool:
    return sys.platform == "win32"


def check_changeable(path: Path) -> None:
    if path.exists() and not path.stat().st_mode & stat.S_IWUSR:
        raise FileError(f"{path} is read-only; make it writable, or work on a copy.")


def check_writable(path: Path, *, overwrite: bool) -> None:
    """Refuse now, before any long work, what `write_file` would refuse."""
    if not path.parent.is_dir():
        raise FileError(f"The folder {path.parent} does not exist.")
    if not path.exists():
        return
    if not path.is_file():
        raise FileError(f"{path} is not a file.")
    if not overwrite:
        raise FileError(f"{path} exists already; choose another name, or add --force to replace it.")
    real = path.resolve()
    for program, lock in (("Excel", f"~${real.name}"), ("LibreOffice", f".~lock.{real.name}#")):
        if os.path.lexists(real.with_name(lock)):
            raise FileError(
                f"{path} is locked because it is open in {program}; close it first "
                f"(if it is not open, delete the leftover file {lock})."
            )
    check_changeable(path)
    check_free(path)
    try:
        real.open("r+b").close()
    except OSError as error:
        raise FileError(f"{path} cannot be changed ({error.strerror}); if it is open, close it first.") from error


def write_file(path: Path, content: bytes, *, overwrite: bool) -> None:
    """Write beside the target and swap, so that a failure leaves the old file whole."""
    check_writable(path, overwrite=overwrite)
    real = path.resolve()
    _remove_leftovers(real.parent)
    draft = real.with_name(f".xlcbm-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as stream:
            with suppress(OSError):
                _claim(stream)
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
            if real.exists():
                shutil.copymode(real, draft)
            if _holds_files():
                stream.close()
            draft.replace(real)
    except OSError as error:
        check_free(path)
        raise FileError(f"{path} cannot be written ({error.strerror}).") from error
    finally:
        draft.unlink(missing_ok=True)


def _claim(stream: BinaryIO) -> None:
    """Mark a draft as in use, until its writer closes it or dies. On Windows, being open does that."""
    if sys.platform != "win32":
        import fcntl

        fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _remove_leftovers(folder: Path) -> None:
    """The drafts of commands that were killed."""
    for draft in filter(Path.is_file, folder.glob(".xlcbm-*.tmp")):
        with suppress(OSError):
            with draft.open("r+b") as stream:
                _claim(stream)
            draft.unlink()
