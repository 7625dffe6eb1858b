"""The portfolio's workbook: the ranking, and the inputs that it comes from."""

from xlcbm.inputs.declaration import Input
from xlcbm.progress import Progress, silent
from xlcbm.workbook.common.styles import TEAL
from xlcbm.workbook.portfolio import lists, overview, ranking
from xlcbm.workbook.portfolio.columns import money_of
from xlcbm.workbook.portfolio.contents import FRONT, Contents
from xlcbm.workbook.weekly import settings
from xlcbm.workbook.weekly.book import WeeklyBook
from xlcbm.workbook.weekly.data_sheet import DataSheet
from xlcbm.workbook.weekly.layout import HISTORY, PARTS, RANKING, Earlier
from xlcbm.workbook.weekly.reading_options import DATA_FILE, OF_HISTORY, as_settings, option_settings
from xlcbm.workbook.weekly.twinned import TwinnedPage

_OFFERED = ("hours_per_unit", "until", "failure_flag", "preventive_flag", "ignore_flag", "where", "skip_bad_rows")


def ranking_book(
    contents: Contents, sections: settings.Sections, earlier: Earlier, progress: Progress = silent
) -> WeeklyBook:
    progress("Writing the workbook", 0, 2)
    book, inputs, ranked = WeeklyBook("Portfolio ranking", RANKING, earlier), contents.inputs, contents.ranking.ranked
    money = money_of(ranked, inputs.shared.get("currency", ""))
    first = TwinnedPage(book, FRONT, overview.WIDTHS, TEAL)
    listing = ranking.write(book, contents, money)
    _settings(book, contents, sections)
    typed = [inputs.parts.roles[role] for role in ranking.LIVE if role in inputs.parts.roles]
    DataSheet(book, PARTS, inputs.parts).guard(typed, inputs.parts.header_row)
    progress("Writing the workbook", 1, 2)
    if inputs.history:
        DataSheet(book, HISTORY, inputs.history).guard()
    lists.write_fits(book, ranked, money)
    lists.write_details(book, ranked, money)
    lists.write_left_over(book, contents.ranking)
    lists.write_bad_rows(book, contents.ranking)
    overview.write(first, contents, money, listing)
    return book


def _settings(book: WeeklyBook, contents: Contents, sections: settings.Sections) -> None:
    inputs, options = contents.inputs, as_settings(contents.inputs.options)
    reading: dict[str, list[Input]] = {"How the parts are read": [*option_settings(options)]} if options else {}
    if inputs.history_options is not None:
        given = as_settings(inputs.history_options)
        declared = option_settings([*_OFFERED, *given], OF_HISTORY)
        reading["How the history is read"] = [*declared] if inputs.history else [DATA_FILE, *declared]
        options |= as_settings(inputs.history_options, OF_HISTORY) | {DATA_FILE.name: inputs.history_file}
    units = {"money": inputs.shared.get("currency", "")}
    settings.write(book, {**sections, **reading}, {**inputs.shared, **options}, {}, units)
