"""The portfolio's workbook."""

from collections.abc import Sequence

from xlcbm.analysis.portfolio import Ranking
from xlcbm.progress import Progress, silent
from xlcbm.workbook.common.page import Book
from xlcbm.workbook.portfolio import lists, overview, ranking
from xlcbm.workbook.portfolio.columns import money_of


def ranking_workbook(
    portfolio: Ranking,
    source: str,
    account: Sequence[str],
    notes: Sequence[str],
    currency: str = "",
    progress: Progress = silent,
) -> bytes:
    """`source` names the files that were read, and `account` says how."""
    progress("Writing the workbook", 0, 3)
    book, money = Book("Portfolio ranking"), money_of(portfolio.ranked, currency)
    overview.write(book, portfolio, money, source, account, notes)
    ranking.write(book, portfolio.ranked, money)
    progress("Writing the workbook", 1, 3)
    lists.write_fits(book, portfolio.ranked, money)
    lists.write_details(book, portfolio.ranked, money)
    lists.write_left_over(book, portfolio)
    lists.write_bad_rows(book, portfolio)
    progress("Writing the workbook", 2, 3)
    return book.close()
