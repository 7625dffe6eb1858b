"""Reading back what the user typed beside each component of a list."""

from xlcbm.workbook.weekly.layout import NOTE, TITLE_ROW, Notes
from xlcbm.workbook.weekly.saved import Saved
from xlcbm.xlsx.cells import Area


def read_notes(saved: Saved, listing: str) -> Notes:
    """From every column that xlcbm did not fill, and from its memory of components that are not listed."""
    notes = {owner: dict(typed) for owner, typed in saved.memory(f"notes of {listing}")}
    if (sheet := saved.title(listing)) is None:
        return notes
    rows = saved.rows(sheet)
    head = next((at for at, row in enumerate(rows) if "Rank" in row or "Component" in row), TITLE_ROW - 1)
    if head >= len(rows) or len(titles := rows[head]) < 2:
        return notes
    owners, ours = dict(saved.memory(f"owners of {listing}")), saved.memory(f"titles of {listing}")
    names = titles.index("Component") if "Component" in titles else 1
    free = [at for at, title in enumerate(titles) if at > names and (title not in ours if ours else title == NOTE)]
    for number, row in enumerate(rows[head + 1 :], head + 1):
        for at in (at for at in free if row[names] and isinstance(row[at], str | float) and row[at] != ""):
            cell = Area(sheet, number, at, number, at)
            # Under any other title, a formula is a result that was cut and pasted.
            if titles[at] == NOTE or not saved.cells.has_formula(cell):
                owner = str(owners.get(row[names], row[names]))
                notes.setdefault(owner, {})[str(titles[at] or f"Column {at + 1}")] = saved.as_shown(cell)
    return notes
