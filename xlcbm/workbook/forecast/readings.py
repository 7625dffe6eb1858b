"""The sheet Readings, and the checks on the rows that were added to it."""

from xlcbm.data.held_readings import OPTIONAL_TITLES
from xlcbm.workbook.common.units import quoted
from xlcbm.workbook.forecast.contents import Contents
from xlcbm.workbook.forecast.latest import clock, plausible_levels
from xlcbm.workbook.weekly.book import REFRESH, WeeklyBook, differs
from xlcbm.workbook.weekly.data_sheet import DataSheet
from xlcbm.workbook.weekly.layout import READINGS
from xlcbm.workbook.weekly.listing import Listing
from xlcbm.xlsx.areas import LAST_ROW, column_letters

_GAP = 200
"""Empty rows that may stand above an added one."""


class ReadingsSheet:
    def __init__(self, book: WeeklyBook, contents: Contents) -> None:
        assert contents.held
        self._book, self._contents, self._roles = book, contents, contents.held.roles
        dates = [self._roles[role] for role in ("installed", "next-pm") if role in self._roles]
        self._sheet = DataSheet(book, READINGS, contents.held, dates if "date" in self._roles else ())
        titles = {role: contents.held.titles[at] for role, at in self._roles.items()}
        book.remember("reading titles", (OPTIONAL_TITLES | titles).items())

    def write(self, listing: Listing) -> None:
        book, sheet = self._book, self._sheet
        self._window()
        titles = (
            f"{sheet.cell(1, 0, then=then)}:{sheet.cell(1, sheet.width - 1, then=then)}" for then in (False, True)
        )
        book.step("usable", f"IFERROR(AND(same_settings,SUM({differs(*titles)})=0,first_change>1),FALSE)", True)

        book.name("marked_rows", listing.stored("marked"))
        wrong = self._cannot_be_right("new_units", "new_times", "new_levels")
        wrong += "+ISNUMBER(MATCH(ROW(new_units),marked_rows,0))"
        book.step("bad_readings", f"IF(same_readings,0,IFERROR(SUM(--(IFERROR({wrong},1)>0)),0))", 0)
        unlisted = (
            f'SUM(IFERROR((TRIM({units})<>"")*ISNA(MATCH(TRIM({units}),{listing.stored("asset")},0)),0))'
            for units in ("new_units", "old_units")
        )
        book.step("unlisted_readings", f"IF(same_readings,0,IFERROR({'-'.join(unlisted)},0))", 0)
        sheet.guard(message=self._message())
        self._mark_bad_rows()

    def _window(self) -> None:
        """The rows from the first that has changed, now and as Refresh read them."""
        book, sheet = self._book, self._sheet
        after = sheet.height + 1
        first = f"MIN(IF({sheet.changes}>0,ROW(readings_then),{after}))"
        book.step("first_change", f"IFERROR({first},0)", after)
        book.step("last_change", f"IFERROR({after + _GAP}+COUNTA({sheet.now})-COUNTA(readings_now),0)", after + _GAP)
        for name, role in (("units", "unit"), ("times", clock(self._roles)), ("levels", "level")):
            for age, then in (("new", False), ("old", True)):
                ends = (sheet.cell(row, self._roles[role], then=then) for row in ("first_change", "last_change"))
                book.name(f"{age}_{name}", ":".join(ends))

    def _cannot_be_right(self, unit: str, time: str, level: str) -> str:
        """Above 0 for such a row. It serves for single cells and for columns."""
        low, high = plausible_levels(self._contents)
        filled = f'({unit}&{time}&{level}<>"")'
        bad_level = f'IF(ISNUMBER({level}),({level}<{low!r})+({level}>{high!r}),--({level}<>""))'
        return f'{filled}*((TRIM({unit})="")+IF(ISNUMBER({time}),--({time}<0),1)+{bad_level})'

    def _message(self) -> str:
        title = self._sheet.page.name
        bad = 'IF(bad_readings>0,"Readings to check, marked there: "&bad_readings&". ","")'
        unlisted = 'IF(unlisted_readings>0,"Readings of components not listed yet: "&unlisted_readings&". ","")'
        changed = f'{quoted(f"The sheet {title} has changed. ")}&{bad}&{unlisted}&"For the forecast, {REFRESH}."'
        lost = quoted(f"The sheet {title}, or its row of titles, has changed; undo that, or {REFRESH}.")
        return f"IF(usable,{changed},{lost})"

    def _mark_bad_rows(self) -> None:
        cells = (f"${column_letters(self._roles[role])}2" for role in ("unit", clock(self._roles), "level"))
        wrong = f"IFERROR({self._cannot_be_right(*cells)}+ISNUMBER(MATCH(ROW(),marked_rows,0)),1)>0"
        area = f"A2:{column_letters(self._sheet.width - 1)}{LAST_ROW + 1}"
        self._sheet.page.mark(area, wrong, "warning")
