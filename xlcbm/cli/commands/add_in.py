"""xlcbm install, uninstall and doctor."""

import textwrap
from argparse import Namespace
from pathlib import Path

from xlcbm.cli.output import print_json, print_notes, progress_bar
from xlcbm.cli.parser import Commands, Parser, add_command, add_force, add_json

POSITION = 90


def register(commands: Commands) -> None:
    examples = ["xlcbm install", "xlcbm install --libreoffice", "xlcbm install --to add-ins"]
    parser = add_command(commands, "install", run_install, "install the add-in for Excel or LibreOffice", examples)
    _add_options(parser, "build it into this folder instead, on any system")
    add_force(parser)

    parser = add_command(commands, "uninstall", run_uninstall, "remove the add-in", ["xlcbm uninstall"])
    _add_options(parser, "the folder that install --to was given")

    examples = ["xlcbm doctor", "xlcbm doctor --excel", "xlcbm doctor live.xlsm", "xlcbm doctor --libreoffice"]
    parser = add_command(commands, "doctor", run_doctor, "check the add-in, and say how to mend it", examples)
    parser.add_argument("file", type=Path, nargs="?", metavar="FILE", help="a workbook to check as well")
    parser.add_argument("--excel", action="store_true", help="also start Excel, and try the paper's example in it")
    _add_options(parser, "the folder that install --to was given")


def _add_options(parser: Parser, folder_help: str) -> None:
    parser.add_argument("--libreoffice", action="store_true", help="LibreOffice's extension, not Excel's add-in")
    parser.add_argument("--to", type=Path, metavar="DIR", help=folder_help)
    add_json(parser)


def run_install(arguments: Namespace) -> None:
    """Build xlcbm.xlam for this Python, and put it where Excel loads it at its start; or, with --libreoffice,
    build xlcbm.oxt and add it to LibreOffice.
    Run this again after upgrading xlcbm or xlwings, or after moving Python."""
    from xlcbm.addin.system import SCRIPT, System
    from xlcbm.api import install_add_in

    system = System()
    with progress_bar() as progress:
        progress("Installing", 0, 1)
        written = install_add_in(libreoffice=arguments.libreoffice, to=arguments.to, overwrite=arguments.force)
    if arguments.json:
        print_json({"files": list(map(str, written)), "interpreter": system.interpreter})
        return
    for path in written:
        print(f"Wrote {path}")
    print(f"The add-in starts {system.interpreter}, so it works on this computer only.")
    if arguments.libreoffice:
        added = "The extension is installed." if arguments.to is None else "Add it under Tools > Extensions."
        print(f"{added} Restart LibreOffice, and look for the xlcbm menu in Calc.")
    elif arguments.to is None:
        print("Restart Excel, and look for the xlcbm tab. To test it, run: xlcbm doctor --excel")
    elif system.mac:
        print(f"Add it under Tools > Excel Add-ins, and copy {SCRIPT} to {system.places()[SCRIPT].parent}")
    elif system.windows:
        print("Add it under File > Options > Add-ins > Go > Browse.")


def run_uninstall(arguments: Namespace) -> None:
    """Remove the files that xlcbm install wrote, and nothing else."""
    from xlcbm.api import uninstall_add_in

    removed, left = uninstall_add_in(libreoffice=arguments.libreoffice, to=arguments.to)
    print_notes([f"{path} stays, because xlcbm did not write it." for path in left])
    if arguments.json:
        print_json({"files": list(map(str, removed))})
    else:
        print("\n".join(f"Removed {path}" for path in removed) or "The add-in is not installed.")


def run_doctor(arguments: Namespace) -> int:
    """Check for the known reasons why the add-in fails, and say how to mend each.
    The exit status is 1 if a check fails."""
    from xlcbm.api import check_add_in

    with progress_bar() as progress:
        findings = check_add_in(
            arguments.file, libreoffice=arguments.libreoffice, to=arguments.to, excel=arguments.excel, progress=progress
        )
    failed = sum(one.state == "fail" for one in findings)
    if arguments.json:
        texts = {one.check: f"{one.state}: {one.detail} {one.remedy}".strip() for one in findings}
        print_json({"ok": not failed} | texts)
    else:
        for one in findings:
            print(f"{one.state}  {one.check:<12} {one.detail}")
            if one.remedy:
                print(textwrap.indent(one.remedy, " " * 19))
        print(f"FAIL: {failed} of {len(findings)} checks." if failed else "PASS")
    return int(failed > 0)
