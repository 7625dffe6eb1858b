"""The buttons, declared once: Excel's ribbon, LibreOffice's menu and their Help come from here."""

from typing import NamedTuple


class Button(NamedTuple):
    action: str
    """What xlcbm.addin.actions performs; the ribbon's picture has this name too."""
    label: str
    does: str
    """Follows the label as a sentence."""


GROUPS = {
    "Workbook": (
        Button("refresh", "Refresh", "brings the open calculator, forecast or ranking up to date."),
        Button("add", "Add export", "appends a file's rows to the open forecast or ranking, and refreshes."),
        Button("new", "New calculator", "makes a workbook with the paper's example."),
        Button("part", "Calculator for part", "makes one for the selected row of a ranking."),
        Button("report", "Export report", "saves a copy with no macros, for colleagues without the add-in."),
    ),
    "Your data": (
        Button("fit", "Fit data", "makes a calculator from the selected lives, work orders or readings."),
        Button("rank", "Rank parts", "ranks the selected parts list by what monitoring would save."),
        Button("forecast", "Forecast fleet", "gives remaining lives and spares from the selected readings."),
    ),
    "About": (Button("help", "Help", "lists the buttons and the worksheet functions."),),
}


def help_text(functions: str) -> str:
    """`functions` is the sentence on the worksheet functions, which each spreadsheet words for itself."""
    buttons = [f"{one.label} {one.does}" for group in GROUPS.values() for one in group if one.action != "help"]
    return "\n".join([*buttons, "With one cell selected, the whole sheet is read.", "", functions])
