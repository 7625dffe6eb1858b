"""From a forecast to a plan: its dates, and what has changed since the last one."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

import numpy as np

from xlcbm.analysis.action import EXTRA_VISIT, NEXT_VISIT, RUN
from xlcbm.analysis.forecast.fleet import FORWARD
from xlcbm.analysis.forecast.months import MONTHS
from xlcbm.data.readings import ReadingsFile
from xlcbm.words import amount, some

_YEAR = timedelta(days=365)
_DATED = {
    "flag_date": "time_to_flag",
    "failure_date": "remaining_life",
    "failure_date_lower": "remaining_life_lower",
    "failure_date_upper": "remaining_life_upper",
}
_NAMED = 12
_NEAR = 0.1


class Calendar:
    """Turns a fleet's running times into dates, and back. Without dates, or a running time a year, all is None."""

    def __init__(self, file: ReadingsFile, hours_per_year: float | None) -> None:
        self._file, self._per_year = file, hours_per_year
        self.today = max(filter(None, file.last_read), default=None)
        """That of the latest reading, so that the same data always give the same plan."""
        self.notes: list[str] = []

    def times_to_pm(self, pm_interval: float) -> list[float | None]:
        """From each unit's last reading. A date that has passed is moved on by whole PM intervals."""
        file, passed = self._file, []
        times: list[float | None] = []
        for name, read, visit, running in zip(file.assets, file.last_read, file.next_pm, file.in_service, strict=True):
            if not (read and visit and running and self._per_year):
                times.append(None)
            elif visit.date() >= read.date():
                times.append(max((visit - read) / _YEAR * self._per_year, 0.0))
            else:
                times.append((visit - read) / _YEAR * self._per_year % pm_interval)
                passed.append(name)
        if passed:
            self.notes.append(f"The next PM date has passed for {some(passed)}; it is moved on by whole PM intervals.")
        return times

    def dated(self, units: Sequence[Mapping[str, Any]], to_pm: Sequence[float | None]) -> list[dict[str, Any]]:
        places = {name: place for place, name in enumerate(self._file.readings.names)}

        def dates(unit: Mapping[str, Any]) -> dict[str, str | None]:
            read, visit = self._file.last_read[places[unit["unit"]]], to_pm[places[unit["unit"]]]
            later = {key: self._after(read, unit[time]) for key, time in _DATED.items()}
            return {"last_read": self._after(read, 0.0), **later, "next_pm_date": self._after(read, visit)}

        rows = [{**unit, **dates(unit)} for unit in units]
        today = self._after(self.today, 0.0) or ""
        for row in rows:
            # The unit was last read before that visit, which the plan's date has passed.
            if row["remark"] == FORWARD and (row["next_pm_date"] or today) < today:
                row["remark"] = ""
        return rows

    def named(self, months: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
        """Months run from the latest reading. The first takes the name of the calendar month that holds most of it."""
        if self.today is None:
            return [{**month, "calendar_month": None} for month in months]
        middle = self.today + _YEAR / MONTHS / 2
        counts = (divmod(MONTHS * middle.year + middle.month - 1 + ahead, MONTHS) for ahead in range(MONTHS))
        names = (f"{year}-{month + 1:02}" for year, month in counts)
        return [{**month, "calendar_month": name} for month, name in zip(months, names, strict=False)]

    def month_notes(self) -> list[str]:
        if self.today is None:
            return []
        file, lately = self._file, self.today - _YEAR / MONTHS
        running = {asset for asset, runs in zip(file.assets, file.in_service, strict=True) if runs}
        ended = [
            one
            for one, read in zip(file.assets, file.last_read, strict=True)
            if one not in running and read and read > lately
        ]
        unread = f"No new part has been read yet on {some(ended)}, so the months count none there."
        return [f"The months run from the latest reading, {self.today:%Y-%m-%d}.", *[unread] * bool(ended)]

    def pace_note(self) -> list[str]:
        """Where the readings show another running time a year than the one in force."""
        file, readings = self._file, self._file.readings
        days = np.diff(file.days)
        steps = (np.diff(readings.unit) == 0) & ~np.isnan(days)
        if not days[steps].sum() > 0:
            return []
        seen = float(np.diff(readings.times)[steps].sum() / days[steps].sum()) * _YEAR.days
        if self._per_year and abs(seen / self._per_year - 1) < _NEAR:
            return []
        pace = f"By the readings, a component runs about {amount(float(f'{seen:.2g}'))} {file.time_unit} a year."
        if self._per_year:
            return [f"{pace} The dates take {amount(self._per_year)}; hours_per_year changes that."]
        return [f"{pace} For dates, give hours_per_year."]

    def _after(self, start: datetime | None, time: float | None) -> str | None:
        if start is None or time is None or (time and not self._per_year):
            return None
        years = time and time / (self._per_year or 1.0)
        # To the second, so that a date which was turned into a time comes back as it was.
        later = timedelta(seconds=round(years * _YEAR.total_seconds())) if years < date.max.year - start.year else None
        return None if later is None else (start + later).date().isoformat()


class State(NamedTuple):
    """What a plan keeps of one component, for the next plan to compare with."""

    asset: str
    unit: str
    action: str
    readings: int


def states(file: ReadingsFile, units: Sequence[Mapping[str, Any]]) -> list[State]:
    counts = np.bincount(file.readings.unit).tolist()
    known = dict(zip(file.readings.names, zip(file.assets, counts, strict=True), strict=True))
    return [State(known[one["unit"]][0], one["unit"], one["action"], known[one["unit"]][1]) for one in units]


def changes(before: Sequence[State], now: Sequence[State]) -> dict[str, list[str]]:
    """The components' names under each kind of change."""
    earlier, listed = {state.asset: state for state in before}, {state.asset for state in now}
    same = {state: old for state in now if (old := earlier.get(state.asset)) and old.unit == state.unit}
    was = {state: same[state].action if state in same else RUN for state in now}
    unread = [state.asset for state, old in same.items() if state.readings == old.readings]
    return {
        "Newly urgent": [one.asset for one in now if one.action == EXTRA_VISIT and was[one] != EXTRA_VISIT],
        "Newly flagged": [one.asset for one in now if one.action == NEXT_VISIT and was[one] == RUN],
        "Replaced": [one.asset for one in now if one not in same and one.unit != one.asset],
        "Failed or removed": [state.asset for state in before if state.asset not in listed],
        "New": [one.asset for one in now if one.asset not in earlier and one.unit == one.asset],
        # With no new reading at all, only the settings have changed.
        "Not read": unread if len(unread) < len(now) else [],
    }


def change_lines(before: Sequence[State], now: Sequence[State]) -> list[str]:
    if not before:
        return []
    lines = [
        f"{what} ({len(names):,}): {some(names, _NAMED)}." for what, names in changes(before, now).items() if names
    ]
    return lines or ["No component is newly flagged, newly urgent, replaced or unread."]
