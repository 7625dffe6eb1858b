"""Excel names a file in a synced OneDrive or SharePoint folder by its web address. This finds it on the computer."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote

_PROVIDERS = r"Software\SyncEngines\Providers\OneDrive"
_OWN_DRIVES = (
    (r"https://d\.docs\.live\.net/[^/]+/", "OneDriveConsumer", "OneDrive-Personal"),
    (r"https://[^/]+-my\.sharepoint\.[^/]+/personal/[^/]+/[^/]+/", "OneDriveCommercial", "OneDrive-*"),
)
"""How the addresses of a personal and of a business drive begin, and what names its folder on Windows and on a Mac."""


def local_path(address: str) -> str:
    """The text stays as it is, unless it is the address of a file in exactly one folder that is synced here.

    xlwings maps only files that exist already, and takes folders from settings that the add-in must not read.
    """
    if not address.lower().startswith("https://"):
        return address
    for places in (_in_mounts(address), _in_own_drives(address)):
        found = {path for root, rest in places if (path := _within(root, rest))}
        if len(found) == 1:
            return str(found.pop())
    return address


def _within(root: Path, rest: str) -> Path | None:
    """Excel spells a space as itself or as %20, and a name may also hold a real percent sign."""
    paths = [
        root.joinpath(*spelt.split("/")) for spelt in (unquote(rest), rest) if ".." not in re.split(r"[/\\]", spelt)
    ]
    return next((path for path in paths if path.is_file()), None) or next(
        (path for path in paths if path.parent.is_dir()), None
    )


def _in_mounts(address: str) -> Iterator[tuple[Path, str]]:
    """The folders that OneDrive says it syncs, each with the rest of the address."""
    for start, folder in mounts():
        pattern = re.escape(unquote(start).rstrip("/")).replace(r"\ ", "(?: |%20)") + "/"
        # A personal drive's entry leaves out the account's number.
        pattern += "[^/]+/" if start.rstrip("/").endswith("d.docs.live.net") else ""
        if found := re.match(pattern, address, re.IGNORECASE):
            yield folder, address[found.end() :]


def _in_own_drives(address: str) -> Iterator[tuple[Path, str]]:
    for pattern, variable, on_a_mac in _OWN_DRIVES:
        if not (found := re.match(pattern, address, re.IGNORECASE)):
            continue
        # Where OneDrive lists the business drives that it syncs, one that it does not list is a colleague's.
        if variable == "OneDriveCommercial" and any("-my.sharepoint." in start for start, _ in mounts()):
            continue
        folders = [Path(os.environ[variable])] if os.environ.get(variable) else []
        for folder in Path.home().glob(f"Library/CloudStorage/{on_a_mac}"):
            folders += [folder] * (on_a_mac == folder.name or not re.search("-(Personal|SharedLibraries)", folder.name))
        yield from ((folder, address[found.end() :]) for folder in folders)


def mounts() -> list[tuple[str, Path]]:
    """The address and the folder of each library that OneDrive for Windows syncs."""
    found: list[tuple[str, Path]] = []
    if sys.platform == "win32":
        import winreg

        with suppress(OSError), winreg.OpenKey(winreg.HKEY_CURRENT_USER, _PROVIDERS) as providers:
            for number in range(winreg.QueryInfoKey(providers)[0]):
                with suppress(OSError), winreg.OpenKey(providers, winreg.EnumKey(providers, number)) as key:
                    start, folder = (winreg.QueryValueEx(key, name)[0] for name in ("UrlNamespace", "MountPoint"))
                    found.append((start, Path(folder)))
    return found
