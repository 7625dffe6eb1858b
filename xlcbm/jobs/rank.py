"""The rank job: from a list of components, and perhaps their history, to what monitoring each would save."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

from xlcbm.analysis.fitting.lives import FEW_FAILURES, KNOWN_SHAPE
from xlcbm.analysis.history import CONVERTIBLE, PER_YEAR, Group
from xlcbm.analysis.portfolio import Ranking, gains, rank_components
from xlcbm.analysis.system import perfect_forecast
from xlcbm.data.components import ComponentsFile, filled, read_components
from xlcbm.data.grid import IN_MEMORY, Data, Table, as_data
from xlcbm.data.groups import Groups
from xlcbm.data.lives import LifeFile, read_life_groups
from xlcbm.data.options import Options, options_from
from xlcbm.errors import InputError, Question, UnclearError
from xlcbm.inputs.behaviour import behaviour_from
from xlcbm.inputs.declaration import checked_keywords
from xlcbm.inputs.field import CONFIDENCE, CURRENCY, FLEET_SIZE, HOURS_PER_UNIT, HOURS_PER_YEAR
from xlcbm.inputs.vocabulary import DECISION, INPUTS
from xlcbm.model.policy import REMAINING_LIFE
from xlcbm.progress import Progress, silent
from xlcbm.results import brief, frame, frame_rows, is_frame, is_missing
from xlcbm.words import counted, some
from xlcbm.workbook.common.sources import without_folders
from xlcbm.xlsx.atomic import require_xlsx, write_file

SHARED = (*DECISION, FLEET_SIZE, HOURS_PER_YEAR)
"""The inputs that may be given once, for the rows that leave them blank."""
FIT = (INPUTS["life"], KNOWN_SHAPE, CONFIDENCE)


@dataclass(frozen=True, repr=False)
class Portfolio(Ranking):
    """`ranked` has one dictionary in the vocabulary for each component, the largest yearly saving first.

    `account` says how files were read, and `notes` are sentences for the reader.
    """

    account: list[str] = field(default_factory=list, compare=False)
    notes: list[str] = field(default_factory=list, compare=False)
    questions: list[Question] = field(default_factory=list, compare=False)
    """Options for reading the history that might change the answer."""
    _sources: Sequence[Data] = field(default=(IN_MEMORY,), compare=False)
    _currency: str = field(default="", compare=False)

    def __repr__(self) -> str:
        first = self.ranked[0]["component"] if self.ranked else None
        return brief(self, **self.summary, first=first)

    @property
    def summary(self) -> dict[str, Any]:
        """The yearly saving counts only the components for which monitoring pays."""
        paying = gains(self.ranked)
        counts = {"components": len(self.ranked), "bad_rows": len(self.bad_rows), "paying": len(paying)}
        return counts | {"yearly_saving": sum(paying)}

    def to_frame(self) -> Any:
        """A pandas DataFrame, with a row for each component."""
        return frame(self.ranked)

    def to_workbook(self, path: str | PathLike[str], *, overwrite: bool = False, progress: Progress = silent) -> None:
        """Write the ranking, with its overview and its details."""
        require_xlsx(Path(path))
        write_file(Path(path), self._workbook(progress), overwrite=overwrite)

    def _workbook(self, progress: Progress = silent) -> bytes:
        from xlcbm.workbook.common.limits import require_formulas
        from xlcbm.workbook.portfolio.book import ranking_workbook

        if not self.ranked:
            raise InputError("No component could be computed, so there is no ranking to write; see bad_rows.")
        for result in {(result["policy"], result["degradation"]): result for result in self.ranked}.values():
            require_formulas(behaviour_from(result))
        account, notes = (without_folders(lines, *self._sources) for lines in (self.account, self.notes))
        source = " and ".join(source.name for source in self._sources)
        return ranking_workbook(self, source, account, notes, self._currency, progress)


def rank_portfolio(
    components: Table,
    *,
    progress: Progress = silent,
    history: Mapping[str, Group] | Table | None = None,
    confidence: float = 0.95,
    **inputs: Any,
) -> Portfolio:
    """Rank components by what monitoring them would save in a year.

    Parameters
    ----------
    components
        A file's name; or mappings, or a DataFrame, of `component` and inputs by name. Missing values are left out.
    progress
        Called with the step in hand, the units done and the units in all.
    history
        Records from which a component with no life is fitted, by its name: a table, or `read_lives` with `group_by`.
    confidence
        The confidence level of the intervals.
    **inputs
        Inputs for the rows that leave them blank, and `currency`. For a file, also its reading options.

    Returns
    -------
    `ranked`, and `bad_rows` for those that could not be computed; with `to_frame()` and `to_workbook()`.

    Examples
    --------
    >>> import xlcbm
    >>> machine = dict(pm_interval=1000, machine_mtbf=2000, preparation_time=150)
    >>> costs = dict(replacement_cost=200, travel_cost=100, breakdown_cost=500)
    >>> parts = [dict(component="Pump", life_scale=2000, life_shape=1.5)]
    >>> xlcbm.rank_portfolio(parts, **machine, **costs)
    Portfolio(components=1, bad_rows=0, paying=1, yearly_saving=1838.1, first='Pump')
    """
    declared, is_file = (*SHARED, *FIT, CURRENCY), isinstance(components, str | PathLike)
    names = {item.name for item in declared}
    reading = {name: inputs.pop(name) for name in list(inputs) if is_file and name not in names}
    shared = checked_keywords(inputs | {"confidence": confidence}, declared, "a portfolio")
    records = history if history is None or isinstance(history, Mapping) else (as_data(history), Options())
    if is_file:
        return rank_file(as_data(components), options_from(reading), shared, progress, records)
    rows = [filled(row, _for_rows(shared)) for row in _mappings(components)]
    return _rank(IN_MEMORY, ComponentsFile(rows, [], []), records, shared, progress)


def rank_file(
    source: Data,
    options: Options | None = None,
    shared: Mapping[str, Any] | None = None,
    progress: Progress = silent,
    history: tuple[Data, Options] | Mapping[str, Group] | None = None,
) -> Portfolio:
    """`shared` holds the inputs for rows that leave them blank, and may hold `confidence` and `currency`."""
    shared = shared or {}
    file = read_components(source, options or Options(), _for_rows(shared), progress, lives_needed=history is None)
    return _rank(source, file, history, shared, progress)


def _for_rows(shared: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in shared.items() if name not in (CONFIDENCE.name, CURRENCY.name)}


def _mappings(components: Any) -> list[dict[str, Any]]:
    """Each row by name, without its missing values."""
    if is_frame(components):
        titles, *rows = frame_rows(components)
        components = [dict(zip(titles, row, strict=True)) for row in rows]
    try:
        return [{name: value for name, value in row.items() if not is_missing(value)} for row in components]
    except (AttributeError, TypeError):
        raise InputError("components must be a file's name, a DataFrame, or mappings of inputs by name.") from None


def _rank(
    source: Data,
    file: ComponentsFile,
    history: tuple[Data, Options] | Mapping[str, Group] | None,
    shared: Mapping[str, Any],
    progress: Progress,
) -> Portfolio:
    if isinstance(history, tuple):
        history = _read_history(*history, progress, [str(values.get("component", "")) for values in file.components])
    sources, account, notes, questions = [source], file.account, [], []
    if isinstance(history, Groups):
        sources, account = [source, history.source], [*account, *history.account]
        notes, questions = _history_notes(history), list(history.questions)
        history = {**history.files, **history.refused}
    found = rank_components(file.components, history, shared.get("confidence", 0.95), progress)
    bad_rows = sorted(file.bad_rows + found.bad_rows, key=lambda bad: bad.row) if file.bad_rows else found.bad_rows
    unread = {bad.component for bad in file.bad_rows}
    unused = [name for name in found.without_component if name not in unread]
    ranking = Ranking(found.ranked, bad_rows, found.without_records, unused)
    return Portfolio(
        **vars(ranking),
        account=account,
        notes=notes + _notes(ranking),
        questions=questions,
        _sources=sources,
        _currency=shared.get("currency", ""),
    )


def _read_history(source: Data, options: Options, progress: Progress, components: list[str]) -> Groups[LifeFile]:
    groups = read_life_groups(source, options, progress, components)
    if (unit := groups.time_unit) not in CONVERTIBLE:
        raise UnclearError(
            f"{source} is in {unit}, and a portfolio in hours; give the running hours in each with --hours-per-unit.",
            Question(f"The history is in {unit}. How many running hours is one of them?", "--hours-per-unit"),
        )
    return groups


def _history_notes(groups: Groups[LifeFile]) -> list[str]:
    notes = list(groups.notes)
    if groups.time_unit in PER_YEAR:
        # This takes the place of the reader's advice to convert.
        advice = [question.note for question in groups.questions if question.flag == HOURS_PER_UNIT.flag]
        notes = [note for note in notes if note not in advice]
        notes.append(
            f"The history is in {groups.time_unit}, taken as calendar time: each component's hours_per_year turns "
            "them into running hours. --hours-per-unit sets one rate for all."
        )
    own = [f"{name}: {note}" for name, file in groups.files.items() for note in file.notes]
    return notes + own[:10] + [f"There are {len(own) - 10:,} more such notes on single parts."] * (len(own) > 10)


def _notes(portfolio: Ranking) -> list[str]:
    def names(test: Any) -> list[str]:
        return [result["component"] for result in portfolio.ranked if test(result)]

    found = {
        "No records in the history, and no life of their own, so not ranked": portfolio.without_records,
        "In the history, but not in the list": portfolio.without_component,
        f"Fewer than {FEW_FAILURES} failures, so the saving is rough": names(lambda one: one.get("few_failures")),
        "No failure at all, so the life is the Weibayes lower bound and the saving may be far less": names(
            lambda one: one.get("failures") == 0
        ),
        "No action, since the remaining-life policy needs a current_age beside the level": names(
            lambda one: one["current_level"] is not None and one["action"] is None
        ),
        "Forecast perfectly, so the saving is an upper bound until reading_interval and reading_error are given": names(
            lambda one: one["policy"] == REMAINING_LIFE and perfect_forecast(behaviour_from(one))
        ),
        "From sampled tables, with the sampling_error in the details": names(lambda one: one.get("sampled")),
    }
    return [f"{what} ({counted(len(which), 'part')}): {some(which)}." for what, which in found.items() if which]
