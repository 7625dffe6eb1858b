"""The formulas that find a component's latest reading on the sheet Readings, by its name, and act on it.

They search only from the first row that differs from what Refresh read, so an untouched workbook costs nothing, and
rows added at the end cost little.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from xlcbm.analysis.action import HIGHEST_FRACTION, LOWEST_FRACTION
from xlcbm.inputs.behaviour import degradation_of
from xlcbm.model.policy.base import LEVEL_DIGITS
from xlcbm.workbook.forecast.contents import Contents
from xlcbm.workbook.weekly import actions
from xlcbm.workbook.weekly.layout import READINGS, sheet_name, twin_of
from xlcbm.workbook.weekly.listing import Live

CHECK = "check the reading"
WORKINGS = (
    "asset",
    "row_then",
    "age_then",
    "time_then",
    "unexplained",
    "latest_time",
    "row",
    "state",
    "worn",
    "used",
    "marked",
)
_GOOD, _ENDED = "good", "ended"
_FALL = 0.25
"""Of the way to failure. Wear does not go back so far, unless the readings are very noisy."""


class Latest:
    def __init__(self, contents: Contents) -> None:
        assert contents.held
        self._contents, self._roles = contents, contents.held.roles
        self._setting, self._sensor = contents.forecast._setting, contents.file.readings.sensor
        self._wear = degradation_of(self._setting.behaviour)
        self._shared = self._finding() | self._acting()

    def formulas(self, unit: Mapping[str, Any], place: int) -> dict[str, Any]:
        """The cells of one component's row that are live, with their results for the readings as they were read."""
        row = self._contents.last_rows[place]
        worn = round((unit["current_level"] - self._sensor.new_level) / self._sensor.span, LEVEL_DIGITS)
        results = {**unit, "unexplained": 0, "row": row, "state": _GOOD, "worn": worn}
        results["used"] = float(self._wear.used_at(np.array(worn)))
        cells = {key: Live(formula, results.get(key)) for key, formula in self._shared.items()}
        return cells | {"asset": self._contents.file.assets[place], "row_then": row, "age_then": unit["age"]}

    def _finding(self) -> dict[str, str]:
        mine, once_mine = "(TRIM(new_units)=[asset])", "(TRIM(old_units)=[asset])"

        def not_later(rows: str, times: str) -> str:
            return f"SUM(IFERROR({rows}*(1-ISNUMBER({times})*({times}>[time_then])),0))"

        def last_row(test: str) -> str:
            return f"MAX(IFERROR({test}*ROW(new_units),0))"

        level, before = self._cell("level"), self._cell("level", "[row_then]", then=True)
        span, (low, high) = self._sensor.span, plausible_levels(self._contents)
        fall = max(_FALL, 6 * self._setting.error)
        sound = f"AND({level}>={low!r},{level}<={high!r},({before}-{level})/({span!r})<={fall!r})"
        agreed = f"SUM(IFERROR({mine}*(new_times=[latest_time])*(new_levels<>{level}),0))=0"
        status = f"TRIM({self._cell('status')})" if "status" in self._roles else '""'
        good = f'IF(AND(ISNUMBER({level}),{agreed},{sound}),"{_GOOD}","")'
        found = f'IF(AND({status}<>"",{status}<>"running"),"{_ENDED}",{good})'
        added = f"{not_later(mine, 'new_times')}-{not_later(once_mine, 'old_times')}"
        return {
            "time_then": f'IF(same_readings,"",{self._cell(clock(self._roles), "[row_then]", then=True)})',
            # Rows that were added with no later time: a new part, or a slip.
            "unexplained": f"{{IF(same_readings,0,{added})}}",
            "latest_time": f'{{IF(same_readings,"",MAX(IF(IFERROR({mine}*ISNUMBER(new_times),0),new_times,-1)))}}',
            "row": "{IF(same_readings,[row_then],IF([latest_time]>=[time_then],"
            f"{last_row(f'{mine}*(new_times=[latest_time])')},IF([row_then]<first_change,[row_then],0)))}}",
            "state": f'{{IF(same_readings,"{_GOOD}",IFERROR(IF(OR([row]=0,[unexplained]>0),"",{found}),""))}}',
            "marked": f'{{IF([state]<>"","",IFERROR(IF([unexplained]>0,{last_row(mine)},[row]),""))}}',
        }

    def _acting(self) -> dict[str, str]:
        setting, behaviour = self._setting, self._setting.behaviour
        action = actions.action(setting.evaluation.mark, setting.pair, "[worn]", "[age]", "[rule_forecast]")
        if_good = {
            "worn": actions.fraction("[current_level]", **vars(self._sensor)),
            "used": actions.share_used(behaviour, "[worn]"),
            "rule_forecast": actions.rule_forecast(behaviour, "[used]", "[age]"),
            "current_level": self._cell("level"),
            "age": f"[age_then]+IF(same_readings,0,({self._cell(clock(self._roles))}-[time_then])*{self._pace()!r})",
        }
        if any(self._contents.file.last_read):
            if_good["last_read"] = f'IF(ISNUMBER({self._cell("date")}),INT({self._cell("date")}),"")'
        cells = {key: f'IF([state]="{_GOOD}",{formula},"")' for key, formula in if_good.items()}
        return cells | {"action": f'IF([state]="{_GOOD}",{action},IF([state]="{_ENDED}","","{CHECK}"))'}

    def _cell(self, role: str, row: str = "[row]", *, then: bool = False) -> str:
        return f"INDEX({sheet_name(twin_of(READINGS) if then else READINGS)},{row},{self._roles[role] + 1})"

    def _pace(self) -> float:
        """The age that one unit of the sheet's clock adds."""
        values = self._contents.file.values
        return 1.0 if "time" in self._roles else 24.0 * ((values and values.options.hours_per_unit) or 1.0)


def clock(roles: Mapping[str, int]) -> str:
    """The role of the column that puts a unit's readings in order."""
    return "time" if "time" in roles else "date"


def plausible_levels(contents: Contents) -> tuple[float, float]:
    """The lowest and the highest reading that can be right. All that the job took are among them."""
    readings = contents.file.readings
    ends = [readings.sensor.level(fraction) for fraction in (LOWEST_FRACTION, HIGHEST_FRACTION)]
    return float(min(*ends, readings.levels.min())), float(max(*ends, readings.levels.max()))
