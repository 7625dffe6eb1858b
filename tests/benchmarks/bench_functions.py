"""The worksheet functions through xlwings' own `call_udf`, and what importing them costs."""

import time

from tests.benchmarks.common import Figure, best_time, process_cost
from tests.support.windows import call_udf
from tests.support.worksheet import Worksheet, com_arguments
from xlcbm.analysis.tables import cached_table, schedule
from xlcbm_udfs.examples import PAPER, PAPER_RANGE

CALLS = 1000
BASELINE = "import numpy, scipy.special, xlwings"


def one_by_one(cost):
    return com_arguments("CBM_OPTIMISE", 2000, 1.5, 1000, 2000, 150, 200, 100, cost, "saving")


def as_range(cost):
    return com_arguments("CBM_OPTIMISE", [list(item) for item in (PAPER | {"breakdown_cost": cost}).items()])


def time_calls(form):
    """Runs where xlwings has its Windows engine. Each round starts with no table."""
    calls = [globals()[form](cost) for cost in range(CALLS)]

    def all_calls():
        cached_table.cache_clear()
        schedule.cache_clear()
        assert len({str(call_udf("CBM_OPTIMISE", arguments))[:200] for arguments in calls}) == CALLS

    return best_time(all_calls)


def time_spills():
    """What a live workbook asks for after a new life."""
    times = []
    for scale in range(2001, 2006):
        inputs = [[name, scale if name == "life_scale" else value] for name, value in PAPER_RANGE]
        start = time.perf_counter()
        tables = [call_udf("CBM_TABLE", com_arguments("CBM_TABLE", inputs, *more)) for more in ([], ["pm_schedule"])]
        times.append(time.perf_counter() - start)
        assert min(map(len, tables)) > 4000
    return min(times)


def run():
    detail = "Python's side only; COM and Excel are not included"
    with Worksheet() as worksheet:
        for form, what in (("one_by_one", "one result"), ("as_range", "a range in and every result out")):
            seconds = worksheet.run(__name__, "time_calls", form)
            yield Figure(f"{CALLS:,} calls with different costs, {what}", seconds, "s", at_most=1, detail=detail)
        yield Figure("a live workbook's two spills", worksheet.run(__name__, "time_spills"), "s", detail=detail)
    # In turn, so that both meet the same load.
    runs = [
        [process_cost("-c", code, repeat=1)[0] for code in ("import xlcbm_udfs.worksheet", BASELINE)] for _ in range(7)
    ]
    ours, theirs = map(min, zip(*runs, strict=True))
    what = "importing the functions, time over numpy, scipy.special and xlwings"
    yield Figure(what, ours / theirs, "×", at_most=1.3, detail=f"{ours:.2f} s against {theirs:.2f} s")
